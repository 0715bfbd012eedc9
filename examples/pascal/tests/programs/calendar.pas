program calendar(output);
type
  day = (mon, tue, wed, thu, fri, sat, sun);
  workday = mon..fri;
  month = 1..12;
var d: day; m: month; hours: array [workday] of 0..24; marks: array ['a'..'c', -1..1] of char;
    c: char; k: integer;

function length(m: month): integer;
begin
  case m of
    4, 6, 9, 11: length := 30;
    2: length := 28;
    1, 3, 5, 7, 8, 10, 12: length := 31;
  end
end;

function after(d: day): day;
begin if d = sun then after := mon else after := succ(d) end;

begin
  for d := mon to fri do hours[d] := 8 - ord(d);
  for d := sun downto mon do
    case d of
      sat, sun: write('rest':5);
      mon, tue, wed, thu: write(hours[d]:5);
      fri:
    end;
  writeln;
  d := thu;
  for m := 1 to 12 do
  begin
    write(ord(d):2);
    k := length(m);
    repeat d := after(d); k := k - 1 until k = 0
  end;
  writeln;
  for c := 'a' to 'c' do for k := -1 to 1 do marks[c, k] := chr(ord(c) + k);
  for c := 'a' to 'c' do writeln(marks[c][-1], marks(.c, 0.), marks[c, 1])
end.
