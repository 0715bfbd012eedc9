program circle(output);
const pi := 3.14159;
begin
  writeln(2 * pi)
end.
