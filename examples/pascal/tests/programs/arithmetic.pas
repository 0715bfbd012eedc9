program arithmetic(output);
var i, j: integer; c: char;

function loud(value: boolean): boolean;
begin write('!'); loud := value end;

begin
  for i := -7 to 7 do write(i mod 3:3); writeln;
  for i := 7 downto -7 do write(i div 3:3); writeln;
  writeln(-7 mod 3, (-7) mod 3, -2 * 3 + 1, 2 + 3 * 4, 10 - 3 - 2, 100 div 10 div 5);
  writeln(abs(-5), sqr(-12), odd(-3), odd(4), ord('A'), chr(ord('a') + 2), ord(true));
  writeln(succ(9), pred(0), succ('y'), pred(true), false < true, not true or true);
  for c := 'a' to 'e' do write(c); writeln;
  j := 0;
  for i := 3 to 1 do j := j + 1;
  for i := maxint - 2 to maxint do j := j + 1;
  for i := 1 to j do j := j + 10;
  writeln(j);
  writeln(loud(false) and loud(true));
  writeln(loud(false) or loud(true));
  if j > 0 then if j > 100 then writeln('large') else writeln('small')
end.
