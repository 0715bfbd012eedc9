program launch(output);
var i: integer;
begin
  for i := 10 down to 1 do
    writeln(i)
end.
