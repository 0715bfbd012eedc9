{ format -- fill and justify text, obeying commands on lines that start with a dot }
program format (input, output);
const
	maxline = 200;
	pagewidth = 65;
	dot = '.';
type
	line = record
		len : 0..maxline;
		s : array [1..maxline] of char
	end;
	command = (brk, centre, fill, nofill, indent, margin, space, unknown);
var
	inbuf, outbuf : line;
	words : integer;	{ in outbuf }
	filling, fromleft : boolean;
	left, right, centring : integer;

{ getline -- read one line; false at the end of the file }
function getline (var l : line) : boolean;
var
	c : char;
begin
	l.len := 0;
	getline := not eof;
	if (not eof) then begin
		while (not eoln) do begin
			read(c);
			if (l.len < maxline - 1) then begin
				l.len := l.len + 1;
				l.s[l.len] := c
			end
		end;
		readln
	end;
	l.s[l.len+1] := ' '
end;

{ putline -- write a line after n blanks }
procedure putline (var l : line; n : integer);
var
	i : integer;
begin
	if (n > 0) then
		write(' ':n);
	for i := 1 to l.len do
		write(l.s[i]);
	writeln
end;

{ flush -- end the line being filled }
procedure flush;
begin
	if (outbuf.len > 0) then
		putline(outbuf, left);
	outbuf.len := 0;
	words := 0
end;

{ spread -- widen the gaps, from alternate ends, until the line is full }
procedure spread (extra : integer);
var
	i, j, gaps, n : integer;
begin
	if (extra > 0) and (words > 1) then
		with outbuf do begin
			fromleft := not fromleft;
			gaps := words - 1;
			i := len;
			len := len + extra;
			j := len;
			while (i < j) do begin
				s[j] := s[i];
				if (s[i] = ' ') then begin
					if (fromleft) then
						n := extra div gaps
					else
						n := (extra + gaps - 1) div gaps;
					extra := extra - n;
					gaps := gaps - 1;
					while (n > 0) do begin
						j := j - 1;
						s[j] := ' ';
						n := n - 1
					end
				end;
				i := i - 1;
				j := j - 1
			end
		end
end;

{ putword -- add inbuf.s[from..upto] to the line being filled }
procedure putword (from, upto : integer);
var
	i : integer;
begin
	if (outbuf.len + upto - from + 2 > right - left) then begin
		spread(right - left - outbuf.len);
		flush
	end;
	if (words > 0) then begin
		outbuf.len := outbuf.len + 1;
		outbuf.s[outbuf.len] := ' '
	end;
	for i := from to upto do
		outbuf.s[outbuf.len+i-from+1] := inbuf.s[i];
	outbuf.len := outbuf.len + upto - from + 1;
	words := words + 1
end;

{ decode -- which command is in inbuf? }
function decode : command;
var
	name : packed array [1..2] of char;
begin
	name[1] := inbuf.s[2];
	name[2] := inbuf.s[3];
	if (name = 'br') then decode := brk
	else if (name = 'ce') then decode := centre
	else if (name = 'fi') then decode := fill
	else if (name = 'nf') then decode := nofill
	else if (name = 'in') then decode := indent
	else if (name = 'rm') then decode := margin
	else if (name = 'sp') then decode := space
	else decode := unknown
end;

{ setting -- the command's argument, which a sign makes relative to old }
function setting (old, default : integer) : integer;
var
	i, n : integer;
	sign : char;
begin
	n := 0;
	sign := '?';
	for i := 4 to inbuf.len do
		if (inbuf.s[i] in ['+', '-']) then
			sign := inbuf.s[i]
		else if (inbuf.s[i] in ['0'..'9']) then begin
			n := 10 * n + ord(inbuf.s[i]) - ord('0');
			if (sign = '?') then
				sign := '='
		end;
	case sign of
	'?':	setting := default;
	'=':	setting := n;
	'+':	setting := old + n;
	'-':	setting := old - n
	end
end;

{ obey -- carry out a command }
procedure obey;
var
	i : integer;
begin
	flush;
	case decode of
	brk, unknown:
		;
	centre:
		centring := setting(centring, 1);
	fill, nofill:
		filling := (decode = fill);
	indent:
		left := setting(left, 0);
	margin:
		right := setting(right, pagewidth);
	space:
		for i := 1 to setting(0, 1) do
			writeln
	end
end;

{ prose -- process a line of text }
procedure prose;
var
	i, start : integer;
begin
	if (centring > 0) then begin
		putline(inbuf, (left + right - inbuf.len) div 2);
		centring := centring - 1
	end
	else if (inbuf.len = 0) or (not filling) then begin
		flush;
		putline(inbuf, left)
	end
	else begin
		start := 1;
		for i := 1 to inbuf.len + 1 do
			if (inbuf.s[i] = ' ') then begin
				if (i > start) then
					putword(start, i - 1);
				start := i + 1
			end
	end
end;

begin
	outbuf.len := 0;
	words := 0;
	left := 0;
	right := pagewidth;
	centring := 0;
	filling := true;
	fromleft := false;
	while (getline(inbuf)) do
		if (inbuf.s[1] = dot) then
			obey
		else
			prose;
	flush
end.
