program test(input, output);
var n: integer;
begin
  read(n);
  if n := 0 then writeln('zero')
end.
