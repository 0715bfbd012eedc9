MODULE Shapes;
  IMPORT Out, M := Math;

  CONST Sides* = 4; Mask = {0, 2 .. 5};

  TYPE
    Shape* = POINTER TO RECORD next: Shape; area: PROCEDURE (s: Shape): REAL END;
    Square = POINTER TO RECORD (Shape) side: REAL END;

  VAR first: Shape; counts: ARRAY Sides, 2 OF INTEGER;

  (* A guard, (* and a call *) that reads like one. *)
  PROCEDURE Area(s: Shape): REAL;
  RETURN M.power(s(Square).side, 2.0)
  END Area;

  PROCEDURE Report*(VAR total: REAL);
    VAR s: Shape; i: INTEGER;
  BEGIN
    s := first;
    WHILE s # NIL DO total := total + s.area(s); s := s^.next END;
    FOR i := 0 TO Sides - 1 DO
      CASE i OF 0, 1: INC(counts[i, 0]) | 2 .. 3: Out.Int(counts[i][1], 0FH) END
    END;
    IF (first IS Square) & ~(2 IN Mask) THEN Out.String('square'); Out.Ln() ELSE Out.Char(0DX) END
  END Report;

BEGIN first := NIL
END Shapes.
