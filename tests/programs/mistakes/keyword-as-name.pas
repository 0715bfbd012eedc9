program shapes(output);
var size, type: integer;
begin
  size := 1
end.
