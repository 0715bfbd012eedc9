program menu(output);
var choice: char;

proceedure show(title: char);
begin
  writeln(title)
end;

begin
  show('a')
end.
