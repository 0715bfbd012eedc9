program CrossReference(Input, Output);

{ Lists a text with line numbers, then every word in it with the lines where it
  occurs. The words are kept in a height-balanced tree. }

const
   WordSize       = 20;
   NumbersPerLine = 10;
   PageLength     = 60;

type
   Spelling   = packed array [1 .. WordSize] of Char;
   Occurrence = ^OccurrenceRecord;
   OccurrenceRecord =
      record
         Line: 1 .. MaxInt;
         Next: Occurrence;
      end;
   Side = (Left, Right);
   Tree = ^Node;
   Node =
      record
         Key:    Spelling;
         Height: Integer;
         Child:  array [Side] of Tree;
         Seen:   record
                    First, Last: Occurrence;
                    Count: Integer;
                 end;
      end;

var
   Root:        Tree;
   LineNumber:  Integer;
   LinesOnPage: 0 .. PageLength;
   Distinct:    Integer;
   Commonest:   Tree;
   Letters:     set of Char;

function HeightOf(T: Tree): Integer;
begin
   if T = nil then
      HeightOf := 0
   else
      HeightOf := T^.Height;
end;

function Opposite(S: Side): Side;
begin
   if S = Left then
      Opposite := Right
   else
      Opposite := Left;
end;

procedure Measure(T: Tree);
var
   S: Side;
begin
   T^.Height := 1;
   for S := Left to Right do
      if HeightOf(T^.Child[S]) >= T^.Height then
         T^.Height := HeightOf(T^.Child[S]) + 1;
end;

{ Makes the child on side S the root of this subtree. }
procedure Lift(var T: Tree; S: Side);
var
   Risen: Tree;
begin
   Risen := T^.Child[S];
   T^.Child[S] := Risen^.Child[Opposite(S)];
   Risen^.Child[Opposite(S)] := T;
   Measure(T);
   Measure(Risen);
   T := Risen;
end;

procedure Rebalance(var T: Tree; Grown: Side);
var
   Other: Side;
begin
   Other := Opposite(Grown);
   Measure(T);
   if HeightOf(T^.Child[Grown]) - HeightOf(T^.Child[Other]) > 1 then
   begin
      if HeightOf(T^.Child[Grown]^.Child[Other]) >
         HeightOf(T^.Child[Grown]^.Child[Grown]) then
      begin
         Lift(T^.Child[Grown], Other);
      end;
      Lift(T, Grown);
   end;
end;

procedure Enter(var T: Tree; var W: Spelling);
var
   S: Side;

   procedure Note;
   var
      Fresh: Occurrence;
   begin
      New(Fresh);
      Fresh^.Line := LineNumber;
      Fresh^.Next := nil;
      with T^, Seen do
      begin
         if Count = 0 then
            First := Fresh
         else
            Last^.Next := Fresh;
         Last := Fresh;
         Count := Succ(Count);
      end;
   end;

begin
   if T = nil then
   begin
      New(T);
      with T^ do
      begin
         Key := W;
         Height := 1;
         Child[Left] := nil;
         Child[Right] := nil;
         Seen.Count := 0;
      end;
      Note;
   end
   else if W = T^.Key then
      Note
   else
   begin
      if W < T^.Key then
         S := Left
      else
         S := Right;
      Enter(T^.Child[S], W);
      Rebalance(T, S);
   end;
end;

procedure EndLine;
begin
   WriteLn;
   LinesOnPage := (LinesOnPage + 1) mod PageLength;
   if LinesOnPage = 0 then
      Page(Output);
end;

procedure ScanWord;
var
   Buffer: array [1 .. WordSize] of Char;
   W:      Spelling;
   I, N:   Integer;
begin
   N := 0;
   repeat
      if N < WordSize then
      begin
         N := N + 1;
         if Input^ in ['A' .. 'Z'] then
            Buffer[N] := Chr(Ord(Input^) - Ord('A') + Ord('a'))
         else
            Buffer[N] := Input^;
      end;
      Write(Input^);
      Get(Input);
   until not (Input^ in Letters + ['0' .. '9', '''']);
   for I := N + 1 to WordSize do
      Buffer[I] := ' ';
   Pack(Buffer, 1, W);
   Enter(Root, W);
end;

{ Visits the words in alphabetical order. }
procedure Walk(T: Tree; procedure Visit(T: Tree));
begin
   if T <> nil then
   begin
      Walk(T^.Child[Left], Visit);
      Visit(T);
      Walk(T^.Child[Right], Visit);
   end;
end;

procedure PrintEntry(T: Tree);
var
   P:      Occurrence;
   Column: Integer;
begin
   Write(T^.Key);
   P := T^.Seen.First;
   Column := 0;
   while P <> nil do
   begin
      if Column = NumbersPerLine then
      begin
         EndLine;
         Write(' ' : WordSize);
         Column := 0;
      end;
      Write(P^.Line : 6);
      Column := Column + 1;
      P := P^.Next;
   end;
   EndLine;
end;

procedure Tally(T: Tree);
begin
   Distinct := Distinct + 1;
   if T^.Seen.Count > Commonest^.Seen.Count then
      Commonest := T;
end;

begin
   Root := nil;
   LineNumber := 0;
   LinesOnPage := 0;
   Letters := ['a' .. 'z', 'A' .. 'Z'];
   while not Eof do
   begin
      LineNumber := LineNumber + 1;
      Write(LineNumber : 5, ' ');
      while not Eoln do
         if Input^ in Letters then
            ScanWord
         else
         begin
            Write(Input^);
            Get(Input);
         end;
      ReadLn;
      EndLine;
   end;
   Walk(Root, PrintEntry);
   if Root <> nil then
   begin
      Distinct := 0;
      Commonest := Root;
      Walk(Root, Tally);
      WriteLn(Distinct : 1, ' different words; the commonest is ', Commonest^.Key);
   end;
end.
