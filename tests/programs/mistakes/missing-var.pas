program count(output);
  n: integer;
begin
  n := 1
end.
