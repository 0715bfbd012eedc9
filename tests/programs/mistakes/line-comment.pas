program hello(output);
begin
  // greet the user by name
  writeln('hello')
end.
