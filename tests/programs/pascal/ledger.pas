(* SORTS A FILE OF TRANSACTIONS BY NATURAL MERGING AND POSTS THEM TO THE MASTER
   FILE.  WRITTEN FOR A CHARACTER SET WITHOUT SQUARE BRACKETS OR AN ARROW.    *)

PROGRAM LEDGER (OLDMASTER, NEWMASTER, DAYBOOK, OUTPUT);

   CONST
      HIGHKEY = 99999;
      OVERDRAFT = -50000;
      HEADING = 'ACCOUNT  NAME                   BALANCE';

   TYPE
      KEY = 0 .. HIGHKEY;
      CENTS = INTEGER;
      NAME = PACKED ARRAY (. 1 .. 20 .) OF CHAR;
      DATE = PACKED RECORD
                YEAR : 1900 .. 2099;
                MONTH : (JAN, FEB, MAR, APR, MAY, JUN, JUL, AUG, SEP, OCT, NOV, DEC);
                DAY : 1 .. 31
             END;
      ACCOUNT = RECORD
                   NUMBER : KEY;
                   HOLDER : NAME;
                   BALANCE : CENTS;
                   FLAGS : PACKED SET OF (FROZEN, STAFF, OVERDRAWN)
                END;
      ACTION = (OPENING, DEPOSIT, WITHDRAWAL, CLOSING);
      ENTRY = RECORD
                 NUMBER : KEY;
                 POSTED : DATE;
                 CASE WHAT : ACTION OF
                    OPENING : (HOLDER : NAME);
                    DEPOSIT, WITHDRAWAL :
                       (AMOUNT : CENTS;
                        CASE BOOLEAN OF
                           TRUE : (CHEQUE : INTEGER);
                           FALSE : (TELLER : ARRAY (.1..3.) OF CHAR;););
                    CLOSING : ();
              END;
      TAPE = FILE OF ENTRY;

   VAR
      OLDMASTER, NEWMASTER : FILE OF ACCOUNT;
      DAYBOOK : TAPE;
      CURRENT : ACCOUNT;
      EXISTS : BOOLEAN;
      THISKEY : KEY;
      TOTALS : ARRAY (. ACTION .) OF INTEGER;
      A : ACTION;

   PROCEDURE SORT (VAR C : TAPE);

      VAR
         A, B : TAPE;
         RUNS : INTEGER;
         ENDOFRUN : BOOLEAN;

      PROCEDURE COPY (VAR X, Y : TAPE);
         VAR
            LAST : KEY;
         BEGIN
         LAST := X@.NUMBER;
         Y@ := X@;
         PUT (Y);
         GET (X);
         IF EOF (X)
            THEN ENDOFRUN := TRUE
            ELSE ENDOFRUN := X@.NUMBER < LAST
         END;

      PROCEDURE COPYRUN (VAR X, Y : TAPE);
         BEGIN
         REPEAT COPY (X, Y) UNTIL ENDOFRUN
         END;

      BEGIN (* SORT *)
      REPEAT
         RESET (C); REWRITE (A); REWRITE (B);
         WHILE NOT EOF (C) DO
            BEGIN
            COPYRUN (C, A);
            IF NOT EOF (C) THEN COPYRUN (C, B)
            END;
         REWRITE (C); RESET (A); RESET (B);
         RUNS := 0;
         WHILE NOT (EOF (A) AND EOF (B)) DO
            BEGIN
            IF EOF (A)
               THEN COPYRUN (B, C)
            ELSE IF EOF (B)
               THEN COPYRUN (A, C)
            ELSE
               REPEAT
                  IF A@.NUMBER <= B@.NUMBER
                     THEN
                        BEGIN
                        COPY (A, C);
                        IF ENDOFRUN THEN COPYRUN (B, C)
                        END
                     ELSE
                        BEGIN
                        COPY (B, C);
                        IF ENDOFRUN THEN COPYRUN (A, C)
                        END
               UNTIL ENDOFRUN;
            RUNS := RUNS + 1
            END
      UNTIL RUNS <= 1
      END (* SORT *);

   FUNCTION NEXTENTRY : KEY;
      BEGIN
      IF EOF (DAYBOOK) THEN NEXTENTRY := HIGHKEY ELSE NEXTENTRY := DAYBOOK@.NUMBER
      END;

   FUNCTION NEXTACCOUNT : KEY;
      BEGIN
      IF EOF (OLDMASTER) THEN NEXTACCOUNT := HIGHKEY ELSE NEXTACCOUNT := OLDMASTER@.NUMBER
      END;

   PROCEDURE REFUSE (VAR E : ENTRY; REASON : NAME);
      BEGIN
      WITH E, POSTED DO
         WRITELN (NUMBER : 7, '  ', REASON, DAY : 3, '/', ORD (MONTH) + 1 : 2, '/', YEAR : 4)
      END;

   PROCEDURE POST (E : ENTRY);
      BEGIN
      TOTALS (. E.WHAT .) := TOTALS (. E.WHAT .) + 1;
      IF EXISTS = (E.WHAT = OPENING)
         THEN REFUSE (E, 'WRONG ACCOUNT NUMBER')
         ELSE
            WITH CURRENT DO
               CASE E.WHAT OF
                  OPENING :
                     BEGIN
                     NUMBER := E.NUMBER; HOLDER := E.HOLDER;
                     BALANCE := 0; FLAGS := (. .); EXISTS := TRUE
                     END;
                  DEPOSIT :
                     BALANCE := BALANCE + E.AMOUNT;
                  WITHDRAWAL :
                     IF (FROZEN IN FLAGS) OR (BALANCE - E.AMOUNT < OVERDRAFT)
                        THEN REFUSE (E, 'INSUFFICIENT FUNDS  ')
                        ELSE BALANCE := BALANCE - E.AMOUNT;
                  CLOSING :
                     IF BALANCE = 0
                        THEN EXISTS := FALSE
                        ELSE REFUSE (E, 'BALANCE OUTSTANDING ');
               END
      END (* POST *);

   BEGIN (* LEDGER *)
   SORT (DAYBOOK);
   RESET (DAYBOOK); RESET (OLDMASTER); REWRITE (NEWMASTER);
   FOR A := OPENING TO CLOSING DO TOTALS (. A .) := 0;
   WRITELN (HEADING);
   WHILE (NEXTENTRY < HIGHKEY) OR (NEXTACCOUNT < HIGHKEY) DO
      BEGIN
      EXISTS := NEXTACCOUNT <= NEXTENTRY;
      IF EXISTS
         THEN BEGIN READ (OLDMASTER, CURRENT); THISKEY := CURRENT.NUMBER END
         ELSE THISKEY := NEXTENTRY;
      WHILE NEXTENTRY = THISKEY DO
         BEGIN
         POST (DAYBOOK@);
         GET (DAYBOOK)
         END;
      IF EXISTS THEN
         WITH CURRENT DO
            BEGIN
            IF BALANCE < 0
               THEN FLAGS := FLAGS + (. OVERDRAWN .)
               ELSE FLAGS := FLAGS - (. OVERDRAWN .);
            WRITELN (NUMBER : 7, HOLDER : 22, BALANCE / 100 : 10 : 2);
            WRITE (NEWMASTER, CURRENT)
            END
      END;
   WRITELN (TOTALS (. DEPOSIT .) : 6, ' DEPOSITS', TOTALS (. WITHDRAWAL .) : 6, ' WITHDRAWALS')
   END.
