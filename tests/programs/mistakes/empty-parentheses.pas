program blank(output);
begin
  writeln();
  writeln('done')
end.
