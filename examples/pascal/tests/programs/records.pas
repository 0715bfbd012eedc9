program records(output);
type
  name = packed array [1..5] of char;
  point = record x, y: integer end;
  shape = record
    title: name;
    corners: array [1..3] of point;
    closed: boolean;
  end;
var a, b: shape; all: array [boolean] of shape; i: 1..3;

procedure show(s: shape);
var i: integer;
begin
  write(s.title, s.title:3, s.closed:6);
  for i := 1 to 3 do write(' (', s.corners[i].x:1, ',', s.corners[i].y:1, ')');
  writeln;
  s.title := 'spoil'
end;

procedure move(var p: point; by: point);
begin p.x := p.x + by.x; p.y := p.y + by.y; by.x := 0 end;

begin
  a.title := 'first'; a.closed := true;
  for i := 1 to 3 do begin a.corners[i].x := i; a.corners[i].y := -sqr(i) end;
  b := a; b.title[1] := 'F';
  move(b.corners[2], b.corners[3]);
  all[false] := a; all[true] := b; a.corners := b.corners;
  show(all[false]); show(all[a.closed]); show(a);
  writeln(a.title = 'first', a.title < b.title, b.title <= 'Firsu', a.title <> b.title)
end.
