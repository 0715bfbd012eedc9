program count(output);
var n: integer;
begin
  n : = 10;
  writeln(n)
end.
