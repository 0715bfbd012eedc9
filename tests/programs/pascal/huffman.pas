PROGRAM Huffman (source, output);

(* Builds a Huffman code for a text, prints it, and checks that the coded text
   decodes to the original. }

CONST
  MaxNodes = 511;
  MaxBits  = 32;
  None     = 0;

TYPE
  Bit    = 0..1;
  Link   = None..MaxNodes;
  Code   = RECORD
             length : 0..MaxBits;
             bits   : PACKED ARRAY [1..MaxBits] OF Bit
           END;
  Vertex = RECORD
             weight : integer;
             CASE leaf : Boolean OF
               true  : (symbol : char);
               false : (branch : ARRAY [Bit] OF Link)
           END;
  Heap   = RECORD
             size  : Link;
             items : ARRAY [1..MaxNodes] OF Link
           END;

VAR
  source : text;
  coded  : PACKED FILE OF Bit;
  nodes  : ARRAY [1..MaxNodes] OF Vertex;
  used   : Link;
  counts : ARRAY [char] OF integer;
  codes  : ARRAY [char] OF Code;
  root   : Link;
  prefix : Code;
  plain, written, wrong : integer;

FUNCTION Lighter (a, b : Link) : Boolean;
  BEGIN
    Lighter := nodes[a].weight < nodes[b].weight
  END;

PROCEDURE Push (VAR h : Heap; n : Link; FUNCTION before (a, b : Link) : Boolean);
  VAR
    hole   : Link;
    rising : Boolean;
  BEGIN
    h.size := h.size + 1;
    hole := h.size;
    rising := true;
    WHILE rising AND (hole > 1) DO
      BEGIN
        rising := before(n, h.items[hole DIV 2]);
        IF rising THEN
          BEGIN
            h.items[hole] := h.items[hole DIV 2];
            hole := hole DIV 2
          END
      END;
    h.items[hole] := n
  END; { Push *)

FUNCTION Pop (VAR h : Heap; FUNCTION before (a, b : Link) : Boolean) : Link;
  LABEL 1;
  VAR
    hole, child : integer;
    last        : Link;
  BEGIN
    WITH h DO
      BEGIN
        Pop := items[1];
        last := items[size];
        size := size - 1;
        hole := 1;
        WHILE 2 * hole <= size DO
          BEGIN
            child := 2 * hole;
            IF child < size THEN
              IF before(items[child + 1], items[child]) THEN
                child := child + 1;
            IF NOT before(items[child], last) THEN
              GOTO 1;
            items[hole] := items[child];
            hole := child
          END;
    1:  items[hole] := last
      END
  END; { Pop }

PROCEDURE ForEachCharacter (PROCEDURE act (c : char));
  VAR
    c : char;
  BEGIN
    reset(source);
    WHILE NOT eof(source) DO
      BEGIN
        read(source, c);
        act(c)
      END
  END;

PROCEDURE Count (c : char);
  BEGIN
    counts[c] := counts[c] + 1;
    plain := plain + 1
  END;

PROCEDURE BuildTree;
  VAR
    queue : Heap;
    c     : char;
    b     : Bit;
  BEGIN
    FOR c := chr(0) TO chr(255) DO
      counts[c] := ord(c IN [' ', 'e']);  { at least two leaves }
    ForEachCharacter(Count);
    queue.size := 0;
    used := None;
    FOR c := chr(0) TO chr(255) DO
      IF counts[c] > 0 THEN
        BEGIN
          used := used + 1;
          nodes[used].weight := counts[c];
          nodes[used].leaf := true;
          nodes[used].symbol := c;
          Push(queue, used, Lighter)
        END;
    WHILE queue.size > 1 DO
      BEGIN
        used := used + 1;
        WITH nodes[used] DO
          BEGIN
            leaf := false;
            FOR b := 0 TO 1 DO
              branch[b] := Pop(queue, Lighter);
            weight := nodes[branch[0]].weight + nodes[branch[1]].weight
          END;
        Push(queue, used, Lighter)
      END;
    root := Pop(queue, Lighter)
  END; { BuildTree }

PROCEDURE Assign (n : Link; path : Code);
  VAR
    i : integer;
  BEGIN
    WITH nodes[n], path DO
      IF leaf THEN
        BEGIN
          codes[symbol] := path;
          write('''', symbol, '''', weight : 8, ' ' : 2);
          FOR i := 1 TO length DO
            write(bits[i] : 1);
          writeln
        END
      ELSE
        BEGIN
          length := length + 1;
          FOR i := 0 TO 1 DO
            BEGIN
              bits[length] := i;
              Assign(branch[i], path)
            END
        END
  END; { Assign }

PROCEDURE Encode (c : char);
  VAR
    i : integer;
  BEGIN
    FOR i := 1 TO codes[c].length DO
      write(coded, codes[c].bits[i]);
    written := written + codes[c].length
  END;

PROCEDURE Verify (c : char);
  VAR
    n : Link;
  BEGIN
    n := root;
    REPEAT
      n := nodes[n].branch[coded^];
      get(coded)
    UNTIL nodes[n].leaf;
    IF nodes[n].symbol <> c THEN
      wrong := wrong + 1
  END;

BEGIN
  plain := 0;  written := 0;  wrong := 0;
  BuildTree;
  prefix.length := 0;
  Assign(root, prefix);
  rewrite(coded);
  ForEachCharacter(Encode);
  reset(coded);
  ForEachCharacter(Verify);
  IF plain > 0 THEN
    writeln(written / plain : 5 : 2, ' bits a character, ', wrong : 1, ' wrong')
END.
