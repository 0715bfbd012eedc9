program average(input, output);
var sum, n integer;
begin
  sum := 0
  n := 0;
  whlie not eof do begin
    sum = sum + 1;
    n := n + ;
  end;
  writeln(sum / n:8:2
end.
