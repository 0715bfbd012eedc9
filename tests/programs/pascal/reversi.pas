{*****************************************************************************
*                                                                            *
*                                 REVERSI                                    *
*                                                                            *
* You play black and enter moves such as d3. The program plays white, and    *
* looks a few moves ahead with alpha-beta pruning.                           *
*                                                                            *
*****************************************************************************}

program reversi(input, output);

const size     = 8;     { squares on a side }
      edge     = 9;     { index of the far border }
      maxdepth = 4;     { plies to search }
      infinity = 30000; { better than any position }

type  square = (empty, black, white, border); { what a square holds }
      player = black..white;
      coord  = 0..edge;
      board  = array [coord, coord] of square;
      move   = record

         row, col: coord;  { where; zero is a pass }
         score:    integer { how good }

      end;

var   game:   board;   { the position }
      turn:   player;  { who is to move }
      passes: 0..2;    { passes in a row }
      choice: move;
      weight: array [1..size, 1..size] of -50..100;

function other(p: player): player;

begin

   if p = black then other := white else other := black

end;

{ Count the discs that a move turns over, and turn them if asked to }

function flips(var b: board; p: player; r, c: integer; commit: boolean): integer;

var dr, dc, run, k, total: integer;

begin

   total := 0;
   if b[r, c] = empty then
      for dr := -1 to 1 do for dc := -1 to 1 do
         if (dr <> 0) or (dc <> 0) then begin

      run := 1; { walk over the opponent's discs }
      while b[r+run*dr, c+run*dc] = other(p) do run := run+1;
      if b[r+run*dr, c+run*dc] = p then begin { closed by one of ours }

         total := total+run-1;
         if commit then for k := 1 to run-1 do b[r+k*dr, c+k*dc] := p

      end

   end;
   if commit and (total > 0) then b[r, c] := p;
   flips := total

end;

{ Find the worth of a position to a player }

function worth(var b: board; p: player): integer;

var r, c, sum: integer;

begin

   sum := 0;
   for r := 1 to size do for c := 1 to size do
      if b[r, c] = p then sum := sum+weight[r, c]
      else if b[r, c] <> empty then sum := sum-weight[r, c];
   worth := sum

end;

{ Search for the best move }

procedure search(b: board; p: player; depth, alpha, beta: integer; var best: move);

label 1; { cut off }

var r, c:  integer;
    next:  board;
    reply: move;

begin

   best.row := 0; best.col := 0; best.score := -infinity;
   if depth > 0 then for r := 1 to size do for c := 1 to size do
      if flips(b, p, r, c, false) > 0 then begin

      next := b; { try it on a copy }
      if flips(next, p, r, c, true) > 0 then
         search(next, other(p), depth-1, -beta, -alpha, reply);
      if -reply.score > best.score then with best do begin

         row := r; col := c; score := -reply.score;
         if score > alpha then alpha := score;
         if alpha >= beta then goto 1

      end

   end;
   1: if best.row = 0 then best.score := worth(b, p)

end;

procedure show;

var r, c: integer;

begin

   writeln; write('  ');
   for c := 1 to size do write(chr(ord('a')+c-1):2);
   writeln;
   for r := 1 to size do begin

      write(r:2);
      for c := 1 to size do case game[r, c] of

         empty, border: write(' .');
         black:         write(' X');
         white:         write(' O')

      end;
      writeln

   end

end;

procedure ask(var m: move);

var letter, digit: char;
    ok:            boolean;

begin

   repeat { until the move is legal }

      write('Your move: '); readln(letter, digit);
      ok := (letter in ['a'..'h']) and (digit in ['1'..'8']);
      if ok then begin

         m.col := ord(letter)-ord('a')+1;
         m.row := ord(digit)-ord('0');
         ok := flips(game, black, m.row, m.col, false) > 0

      end;
      if not ok then writeln('*** You can''t move there')

   until ok

end;

procedure setup;

var r, c, rim: integer;

begin

   for r := 0 to edge do for c := 0 to edge do
      if [r, c]*[0, edge] <> [] then game[r, c] := border else begin

      game[r, c] := empty;
      rim := ord(r in [1, size])+ord(c in [1, size]);
      case rim of 0: weight[r, c] := 1; 1: weight[r, c] := 10; 2: weight[r, c] := 100 end;
      if (r in [2, size-1]) and (c in [2, size-1]) then weight[r, c] := -50

   end;
   game[4, 4] := white; game[5, 5] := white;
   game[4, 5] := black; game[5, 4] := black

end;

begin { reversi }

   setup; turn := black; passes := 0;
   while passes < 2 do begin

      search(game, turn, maxdepth, -infinity, infinity, choice);
      if choice.row = 0 then passes := passes+1 else begin

         passes := 0;
         if turn = black then begin show; ask(choice) end;
         writeln(flips(game, turn, choice.row, choice.col, true):1, ' turned over')

      end;
      turn := other(turn)

   end;
   show;
   if worth(game, black) > 0 then writeln('You win') else writeln('I win')

end.
