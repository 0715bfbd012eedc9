program halve(output);
var n: integer;
begin
  n := 64;
  while n > 1 then
    n := n div 2
end.
