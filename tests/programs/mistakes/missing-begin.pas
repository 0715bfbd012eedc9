program squares(output);
var i: integer;

procedure list;
begin
  for i := 1 to 9 do
    write(i);
    writeln(i * i)
  end
end;

begin
  list
end.
