program sum(output);
var a: integer;
begin
  writeln(a + )
end.
