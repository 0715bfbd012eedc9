program echo(input, output);
var c: char;
begin
  repeat
    read(c);
    write(c);
end.
