program answer(output);
var n: integer;
begin
  writeln('The answer is ' n)
end.
