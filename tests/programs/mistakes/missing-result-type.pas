program maths(output);

function double(n: integer);
begin
  double := 2 * n
end;

begin
  writeln(double(2))
end.
