program hello(output);
begin
  writeln('Hello, world);
  writeln('Goodbye')
end.
