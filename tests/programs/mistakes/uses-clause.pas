program game(output);
uses crt;
var score: integer;
begin
  score := 0
end.
