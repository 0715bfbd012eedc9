program hello(output);
begin
  { say hello
  writeln('hello')
end.
