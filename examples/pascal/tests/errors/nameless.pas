program nameless;
var
  : integer;              { error: found `:` }

procedure (n: integer);   { error: expected a name }
begin
  total := total + n
end;

begin
  total := 0;
  add(1);
  subtract(1)             { error: `subtract` is not declared }
end.
