program twice(output);
var x, y: integer;
begin
  y := 2x + 1;
  writeln(y)
end.
