program scopes(output);
var x, y: integer;

function isodd(n: integer): boolean; forward;

function iseven(n: integer): boolean;
begin if n = 0 then iseven := true else iseven := isodd(n - 1) end;

function isodd;
begin if n = 0 then isodd := false else isodd := iseven(n - 1) end;

procedure swap(var a, b: integer);
var x: integer;
begin x := a; a := b; b := x end;

function outer(depth: integer): integer;
var total: integer;

  procedure add(n: integer);
    procedure twice(var sum: integer);
    begin sum := sum + 2 * n + depth end;
  begin
    twice(total);
    if n > 1 then add(n - 1) else if depth > 0 then total := outer(depth - 1) + total;
    outer := total
  end;

begin total := 0; add(3) end;

function next: integer;
begin y := y + 1; next := y end;

function sum(n: integer): integer;
begin if n = 0 then sum := 0 else sum := n + sum(n - 1) end;

begin
  x := 1; y := 2; swap(x, y); writeln(x, y);
  writeln(iseven(10), isodd(10), outer(0), outer(3));
  x := next; writeln(x, next);
  writeln(sum(50000))
end.
