program mean(output);
var a, b: real;
begin
  a := (a + b / 2;
  writeln(a)
end.
