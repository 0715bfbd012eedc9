program sorting(input, output);
type list = array [1..50] of integer;
var numbers: list; count, i: integer; unit_sign: char;

procedure sort(var a: list; low, high: integer);
var i, j, pivot, held: integer;
begin
  i := low; j := high; pivot := a[(low + high) div 2];
  repeat
    while a[i] < pivot do i := i + 1;
    while a[j] > pivot do j := j - 1;
    if i <= j then
    begin held := a[i]; a[i] := a[j]; a[j] := held; i := i + 1; j := j - 1 end
  until i > j;
  if low < j then sort(a, low, j);
  if i < high then sort(a, i, high)
end;

begin
  readln(input, count, unit_sign);
  for i := 1 to count do read(numbers[i]);
  readln;
  sort(numbers, 1, count);
  for i := 1 to count do write(numbers[i]:5, unit_sign);
  writeln;
  writeln(eof(input))
end.
