program maths(output);

procedure show(n: integer, c: char);
begin
  writeln(n, c)
end;

begin
  show(1, 'a')
end.
