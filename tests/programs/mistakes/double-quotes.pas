program hello(output);
begin
  writeln("Hello there, world!");
  writeln('Goodbye')
end.
