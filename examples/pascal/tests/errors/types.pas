program types(output);
type color = (red, green); row = array [1..3] of integer;
     empty = 5..1; { error: this range is empty }
     mixed = 1..'z'; { error: expected `integer`, found `char` }
     huge = array [integer, integer, integer] of row; { error: too large }
var i: integer; b: boolean; c: color; r: row; small: 1..9; s: packed array [1..3] of char;

procedure bump(var n: integer); begin n := n + 1 end;

begin
  i := true; { error: expected `integer`, found `boolean` }
  b := (i + 'a') * 2 > 0; { error: expected `integer`, found `char` }
  if i then b := false; { error: expected `boolean`, found `integer` }
  i := r[b]; { error: expected `integer`, found `boolean` }
  i := i[1]; { error: expected an array }
  b := r = r; { error: expected a value to compare }
  s := 'four'; { error: found `packed array [1..4] of char` }
  i := 2147483648; { error: exceeds `maxint` }
  bump(1); { error: expected a variable }
  bump(small); { error: expected a variable of type `integer` }
  bump(i, i); { error: takes 1 argument, not 2 }
  bump(i:2); { error: only `write` and `writeln` take a width }
  writeln(c); { error: found `color` }
  read(b); { error: expected `integer` or `char` }
  for i := 1 to 3 do i := 2; { error: cannot change inside its `for` loop }
  case c of red: ; red: end; { error: already a case }
  case c of 1: end { error: expected `color`, found `integer` }
end.
