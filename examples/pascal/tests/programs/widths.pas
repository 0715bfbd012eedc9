PROGRAM Widths(Output);
{ Default and explicit widths, for every type that can be written. }
CONST Greeting = 'it''s here'; Letter = 'x'; Low = -MaxInt; Yes = TRUE;
VAR w: Integer;
BEGIN
  WriteLn(0, 42, -42, maxint, Low);
  WriteLn(Yes, False, Letter, Greeting);
  FOR w := 0 TO 7 DO (* a number grows, and all else is cut *)
    writeln(output, '[', -123:w, '][', w > 3:w, '][', Letter:w, '][', 'abcde':w, ']');
  Write('no line end');
  WriteLn;
  writeln('{ not a comment }', '(* nor this *)':16)
END.
