program names(output);
const size = 3;
type point = record x, y, x: integer end; { error: `x` is already a field }
var p: point; i, size: integer; { error: `size` is already declared }
    r: real; { error: `real` is not declared }

procedure later(n: integer); forward;
procedure never; forward; { error: `never` is never given a body }
procedure later(c: char); begin end; { error: differs from the `forward` declaration }
function nothing(n: integer); begin nothing := n end; { error: needs a result type }

begin
  totl := 1; { error: `totl` is not declared }
  i := totl + r;
  p.z := 1; { error: `point` has no field `z` }
  i := point; { error: `point` is not a value }
  maxint := 2; { error: `maxint` is not a variable }
  i(1); { error: `i` is not a procedure }
  i := later(1) { error: `later` is not a function }
end.
