program greet(output);
begin
  write('Hello, ')
  writeln('world')
end.
