program sieve(output);
const limit = 300;
var composite: packed array [2..limit] of boolean; n, multiple, count: integer;
begin
  for n := 2 to limit do composite[n] := false;
  count := 0;
  for n := 2 to limit do
    if not composite[n] then
    begin
      write(n:5);
      count := count + 1;
      if count mod 12 = 0 then writeln;
      multiple := n * n;
      while multiple <= limit do
      begin composite[multiple] := true; multiple := multiple + n end
    end;
  writeln;
  writeln(count:1, ' primes')
end.
