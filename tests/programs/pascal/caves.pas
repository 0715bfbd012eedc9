program caves(input,output);
{ Hunt the beast through twenty caves. Transcribed in the manner of BASIC. }
label 100,200,300,900;
const rooms=20; quiver=5;
type room=1..rooms;
var tunnel:array[room,1..3] of room;
    pits,bats,seen,near:set of room;
    you,beast,r:room;
    arrows,seed,moves,i,j,k:integer;
    ch:char;
    outcome:(playing,won,eaten,fell,shot,unarmed);

function rnd(n:integer):integer;
begin seed:=(seed*109+853) mod 16384; rnd:=trunc(seed/16384*n)+1 end;

function vacant:room;
var r:room;
begin
 repeat r:=rnd(rooms) until not(r in pits+bats+[you,beast]);
 vacant:=r
end;

function joined(a,b:integer):boolean;
begin joined:=(tunnel[a,1]=b) or (tunnel[a,2]=b) or (tunnel[a,3]=b) end;

procedure instructions;
begin
 writeln('The beast sleeps in one of ',rooms:1,' caves, each with three tunnels.');
 writeln('Two caves have bottomless pits, and two have bats that carry you off.');
 writeln('You have ',quiver:1,' arrows, which fly through up to five caves.');
 writeln;
 writeln('  m 7          move to cave 7');
 writeln('  s 3 7 8 9    shoot through three caves');
 writeln('  l            list the caves you''ve seen');
 writeln('  q            give up');
 writeln
end;

procedure stir;
var k:integer;
begin
 k:=rnd(4); if k<4 then beast:=tunnel[beast,k];
 if beast=you then outcome:=eaten
end;

procedure shoot;
var at:room; n,aim:integer;
begin
 read(n); if n>5 then n:=5;
 at:=you;
 while (n>0) and (outcome=playing) do begin
  read(aim); n:=n-1;
  if joined(at,aim) then at:=aim else at:=tunnel[at,rnd(3)];
  if at=beast then outcome:=won else if at=you then outcome:=shot
 end;
 if outcome=playing then begin
  writeln('Missed.'); arrows:=pred(arrows); stir;
  if (arrows=0) and (outcome=playing) then outcome:=unarmed
 end
end;

begin
 { The caves are the corners of a dodecahedron: two rings of ten. }
 for i:=1 to 10 do begin
  tunnel[i,1]:=i mod 10+1; tunnel[i,2]:=(i+8) mod 10+1; tunnel[i,3]:=i+10;
  tunnel[i+10,1]:=(i+1) mod 10+11; tunnel[i+10,2]:=(i+7) mod 10+11; tunnel[i+10,3]:=i
 end;
 write('Lucky number? '); readln(seed); seed:=abs(seed) mod 16384;
 write('Instructions (y/n)? '); readln(ch);
 if ch in ['y','Y'] then instructions;
100: pits:=[]; bats:=[]; seen:=[]; you:=rnd(rooms); beast:=you; beast:=vacant;
 for i:=1 to 2 do begin pits:=pits+[vacant]; bats:=bats+[vacant] end;
 arrows:=quiver; moves:=0; outcome:=playing;
200: seen:=seen+[you]; near:=[tunnel[you,1],tunnel[you,2],tunnel[you,3]];
 writeln; write('You are in cave ',you:1,'. Tunnels lead to');
 for j:=1 to 3 do write(tunnel[you,j]:3);
 writeln;
 if beast in near then writeln('Something smells terrible.');
 if near*pits<>[] then writeln('You feel a draught.');
 if not(near<=[1..rooms]-bats) then writeln('You hear wings.');
 write('> '); if eof then goto 900;
 read(ch); moves:=moves+1;
 if not(ch in ['m','s','l','q']) then writeln('What?') else
 case ch of
  'm':begin
       read(k);
       if not joined(you,k) then writeln('No tunnel goes there.') else begin
        you:=k;
        while you in bats do begin writeln('Bats! Away you go...'); you:=rnd(rooms) end;
        if you in pits then outcome:=fell
        else if you=beast then begin writeln('You bumped the beast!'); stir end
       end
      end;
  's':shoot;
  'l':begin for r:=1 to rooms do if r in seen then write(r:3); writeln end;
  'q':goto 900
 end;
 readln;
 case outcome of
  playing:goto 200;
  won:writeln('You got it, in ',moves:1,' moves!');
  eaten:writeln('The beast got you.');
  fell:writeln('Aaaaaaah... a pit.');
  shot:writeln('Ouch! Your own arrow.');
  unarmed:writeln('No arrows left. It will find you soon.')
 end;
300: write('Again (y/n)? '); readln(ch);
 if ch='y' then goto 100;
 if ch<>'n' then goto 300;
900: writeln('Goodbye.')
end.
