program adult(input, output);
var age: integer;
begin
  read(age);
  if age => 18 then writeln('welcome')
end.
