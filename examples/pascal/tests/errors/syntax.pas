program syntax(output);
const limit: 10; { error: `=` }
var i, j integer; { error: `:` }
    b: boolean;

procedure show(n integer; c: char); { error: `:` }
var k: integer;
begin
  k := n + limit;
  k := false; { error: expected `integer`, found `boolean` }
  writeln(k, c)
end;

begin
  i = 1; { error: use `:=` to assign }
  j := i * ; { error: expression }
  b := 1; { error: expected `boolean`, found `integer` }
  show(i 'c'); { error: }
  if b { error: `then` }
    b := 'x'; { error: expected `boolean`, found `char` }
  b := true { error: `;` }
  missing := 2; { error: `missing` is not declared }
  show(i, 'c')
end.
