program grade(input, output);
var mark: integer;
begin
  read(mark);
  if mark > 70 then writeln('A')
  elseif mark > 50 then writeln('B')
  else writeln('C')
end.
