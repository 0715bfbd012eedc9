program numerics(output);
{ Linear equations, quadrature, roots and an orbit, for arrays of any size. }

const eps = 1e-9; pi = 3.14159265358979; n = 4; lowest = -1.0E+30;

type index = 1..n;
     vector = array [index] of real;
     matrix = array [index] of vector;
     complex = record re, im: real end;

var a: matrix; b, x: vector; i, j: index; singular: boolean;

procedure title(s: packed array [lo..hi: integer] of char);
  var k: integer;
begin writeln;
  for k := lo to hi do write(s[k]); writeln;
  for k := lo to hi do write('-'); writeln
end;

function norm(var v: array [lo..hi: integer] of real): real;
  var k: integer; greatest: real;
begin greatest := lowest;
  for k := lo to hi do if abs(v[k]) > greatest then greatest := abs(v[k]);
  norm := greatest
end;

{ Gaussian elimination with partial pivoting; the solution replaces r. }
procedure solve(var m: array [r1..r2: integer; c1..c2: integer] of real;
                var r: array [v1..v2: integer] of real;
                var failed: boolean);
  label 10;
  var row, col, k, pivot: integer; t: real;

  procedure exchange(var p, q: real);
    var s: real;
  begin s := p; p := q; q := s end;

begin failed := true;
  for k := r1 to r2 do
  begin pivot := k;
    for row := k + 1 to r2 do
      if abs(m[row, k]) > abs(m[pivot, k]) then pivot := row;
    if abs(m[pivot][k]) < eps then goto 10;
    for col := k to c2 do exchange(m[k, col], m[pivot, col]);
    exchange(r[k], r[pivot]);
    for row := k + 1 to r2 do
    begin t := m[row, k] / m[k, k];
      for col := k to c2 do m[row, col] := m[row, col] - t * m[k, col];
      r[row] := r[row] - t * r[k]
    end
  end;
  for k := r2 downto r1 do
  begin t := r[k];
    for col := k + 1 to c2 do t := t - m[k, col] * r[col];
    r[k] := t / m[k, k]
  end;
  failed := false;
10: end;

{ Adaptive Simpson's rule. }
function integral(function f(x: real): real; a, b: real): real;

  function simpson(a, b: real): real;
  begin simpson := (b - a) / 6 * (f(a) + 4 * f((a + b) / 2) + f(b)) end;

  function refine(a, b, whole, tolerance: real): real;
    var middle, left, right: real;
  begin middle := 0.5 * (a + b);
    left := simpson(a, middle); right := simpson(middle, b);
    if abs(left + right - whole) <= 15 * tolerance
      then refine := left + right + (left + right - whole) / 15
      else refine := refine(a, middle, left, tolerance / 2)
                   + refine(middle, b, right, tolerance / 2)
  end;

begin integral := refine(a, b, simpson(a, b), eps) end;

function root(function f(x: real): real; lo, hi: real): real;
  var mid: real; rising: boolean;
begin rising := f(lo) < 0;
  repeat mid := (lo + hi) / 2;
    if (f(mid) < 0) = rising then lo := mid else hi := mid
  until hi - lo < eps * (1 + abs(mid));
  root := mid
end;

function bell(x: real): real;
begin bell := exp(-sqr(x) / 2) / sqrt(2 * pi) end;

function kepler(e: real): real;
begin kepler := e - 0.2056 * sin(e) - 1.0 end;

procedure orbit(steps: integer);
  const dt = 2.5e-3;
  var place, speed: complex; k: integer; cube: real;
begin
  with place do begin re := 1; im := 0 end;
  with speed do begin re := 0; im := +1.1 end;
  for k := 1 to steps do
  begin cube := exp(1.5 * ln(sqr(place.re) + sqr(place.im)));
    speed.re := speed.re - dt * place.re / cube;
    speed.im := speed.im - dt * place.im / cube;
    place.re := place.re + dt * speed.re;
    place.im := place.im + dt * speed.im;
    if k mod (steps div 8) = 0 then
      writeln(k * dt:8:3, place.re:10:5, place.im:10:5, '*':round(20 + 10 * place.re))
  end
end;

begin
  title('Hilbert matrix');
  for i := 1 to n do
  begin b[i] := 0;
    for j := 1 to n do begin a[i, j] := 1 / (i + j - 1); b[i] := b[i] + a[i, j] end
  end;
  solve(a, b, singular);
  if singular then writeln('singular')
  else begin
    for i := 1 to n do x[i] := b[i] - 1;
    writeln('greatest error', norm(x):12)
  end;
  title('Normal distribution');
  for i := 1 to n do writeln(i:2, ' sigma', 100 * integral(bell, -i, i):10:4, ' %');
  title('Kepler''s equation');
  writeln(root(kepler, 0, pi):12:8);
  title('Orbit');
  orbit(4000)
end.
