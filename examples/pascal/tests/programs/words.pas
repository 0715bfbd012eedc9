program words(input, output);
var c: char; inside: boolean; lines, count: integer; seen: array [char] of integer;
begin
  for c := 'a' to 'z' do seen[c] := 0;
  lines := 0;
  while not eof do
  begin
    count := 0; inside := false;
    while not eoln do
    begin
      read(c);
      if (c >= 'a') and (c <= 'z') then seen[c] := seen[c] + 1;
      if (c <> ' ') and not inside then count := count + 1;
      inside := c <> ' '
    end;
    read(c);
    lines := lines + 1;
    writeln(lines:2, ':', count:3, ' words, ending in chr(', ord(c):1, ')')
  end;
  for c := 'a' to 'z' do if seen[c] > 2 then write(c:2, seen[c]:2);
  writeln
end.
