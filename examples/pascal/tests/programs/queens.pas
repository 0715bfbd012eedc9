program queens(output);
const n = 8;
var row: array [1..n] of integer;
    free: array [1..n] of boolean; rising: array [2..16] of boolean; falling: array [-7..7] of boolean;
    found, i: integer;

procedure place(column: integer);
var r, c: integer;
begin
  if column > n then
  begin
    found := found + 1;
    if found <= 3 then begin for c := 1 to n do write(row[c]:2); writeln end
  end
  else
    for r := 1 to n do
      if free[r] and rising[column + r] and falling[column - r] then
      begin
        row[column] := r;
        free[r] := false; rising[column + r] := false; falling[column - r] := false;
        place(column + 1);
        free[r] := true; rising[column + r] := true; falling[column - r] := true
      end
end;

begin
  for i := 1 to n do free[i] := true;
  for i := 2 to 16 do begin rising[i] := true; falling[i - 9] := true end;
  found := 0;
  place(1);
  writeln(found:1, ' solutions')
end.
