program sign(input, output);
var n: integer;
begin
  read(n);
  if n < 0 then
    writeln('negative');
  else
    writeln('positive')
end.
