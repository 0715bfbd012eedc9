program total(output)
var sum: integer;
begin
  sum := 0
end.
