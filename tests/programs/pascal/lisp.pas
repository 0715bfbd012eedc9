{ A small Lisp: reads expressions from the input, evaluates them and prints their values. }
program lisp(input, output);

label 1, 99;

const
  namelength = 12;
  blank = '            ';

type
  name = packed array [1..namelength] of char;
  tag = (number, symbol, pair, primitive, closure);
  operation = (opcar, opcdr, opcons, opatom, opeq, opadd, opsub, opmul, opless);
  ref = ^cell;
  cell = record
    case kind: tag of
      number: (val: integer);
      symbol: (spelling: name; global, older: ref; bound: boolean);
      pair: (car, cdr: ref);
      primitive: (op: operation);
      closure: (params, body, scope: ref)
  end;
  fault = (unbound, notpair, notnumber, notfunction, badsyntax);

var
  ch: char;
  symbols, truth, quote, cond, lambda, define: ref;
  letters, digits: set of char;

procedure fail(why: fault);
begin
  write('error: ');
  case why of
    unbound: writeln('unbound symbol');
    notpair: writeln('not a pair');
    notnumber: writeln('not a number');
    notfunction: writeln('not a function');
    badsyntax: writeln('bad syntax')
  end;
  goto 1
end; { fail }

function cons(a, d: ref): ref;
var p: ref;
begin
  new(p, pair);
  p^.kind := pair;
  p^.car := a;
  p^.cdr := d;
  cons := p
end; { cons }

function makenumber(n: integer): ref;
var p: ref;
begin
  new(p, number);
  p^.kind := number;
  p^.val := n;
  makenumber := p
end; { makenumber }

{ Returns the one symbol with this spelling. }
function intern(s: name): ref;
var p: ref; found: boolean;
begin
  p := symbols;
  found := false;
  while (p <> nil) and not found do
    if p^.spelling = s then found := true else p := p^.older;
  if not found then begin
    new(p, symbol);
    with p^ do begin
      kind := symbol;
      spelling := s;
      bound := false;
      older := symbols
    end;
    symbols := p
  end;
  intern := p
end; { intern }

function ispair(p: ref): boolean;
begin
  if p = nil then ispair := false else ispair := p^.kind = pair
end;

function first(p: ref): ref;
begin
  if not ispair(p) then fail(notpair);
  first := p^.car
end;

function rest(p: ref): ref;
begin
  if not ispair(p) then fail(notpair);
  rest := p^.cdr
end;

function amount(p: ref): integer;
begin
  if p = nil then fail(notnumber)
  else if p^.kind <> number then fail(notnumber);
  amount := p^.val
end;

procedure advance;
begin
  if eof(input) then goto 99;
  read(ch)
end;

function readexpr: ref;
var s: name; i, n: integer;

  function readlist: ref;
  var head: ref;
  begin
    while ch = ' ' do advance;
    if ch = ')' then begin
      ch := ' ';
      readlist := nil
    end else begin
      head := readexpr;
      readlist := cons(head, readlist)
    end
  end; { readlist }

begin { readexpr }
  while ch = ' ' do advance;
  if ch = '(' then begin
    advance;
    readexpr := readlist
  end else if ch = '''' then begin
    advance;
    readexpr := cons(quote, cons(readexpr, nil))
  end else if ch in digits then begin
    n := 0;
    repeat
      n := 10 * n + ord(ch) - ord('0');
      advance
    until not (ch in digits);
    readexpr := makenumber(n)
  end else if ch in letters then begin
    s := blank;
    i := 0;
    while ch in letters + digits do begin
      if i < namelength then begin i := i + 1; s[i] := ch end;
      advance
    end;
    readexpr := intern(s)
  end else begin
    ch := ' ';
    fail(badsyntax)
  end
end; { readexpr }

procedure print(p: ref);
var i: 1..namelength;
begin
  if p = nil then write('()')
  else
    case p^.kind of
      number: write(p^.val:1);
      symbol:
        for i := 1 to namelength do
          if p^.spelling[i] <> ' ' then write(p^.spelling[i]);
      primitive, closure: write('<function>');
      pair:
        begin
          write('(');
          while ispair(p) do begin
            print(p^.car);
            p := p^.cdr;
            if p <> nil then write(' ')
          end;
          if p <> nil then begin write('. '); print(p) end;
          write(')')
        end;
    end
end; { print }

function eval(e, env: ref): ref; forward;

function apply(f, args: ref): ref;
var env, names: ref;

  function test(b: boolean): ref;
  begin
    if b then test := truth else test := nil
  end;

begin
  if f = nil then fail(notfunction);
  if f^.kind = primitive then
    case f^.op of
      opcar: apply := first(first(args));
      opcdr: apply := rest(first(args));
      opcons: apply := cons(first(args), first(rest(args)));
      opatom: apply := test(not ispair(first(args)));
      opeq: apply := test(first(args) = first(rest(args)));
      opadd: apply := makenumber(amount(first(args)) + amount(first(rest(args))));
      opsub: apply := makenumber(amount(first(args)) - amount(first(rest(args))));
      opmul: apply := makenumber(amount(first(args)) * amount(first(rest(args))));
      opless: apply := test(amount(first(args)) < amount(first(rest(args))))
    end
  else if f^.kind = closure then begin
    env := f^.scope;
    names := f^.params;
    while names <> nil do begin
      env := cons(cons(first(names), first(args)), env);
      names := rest(names);
      args := rest(args)
    end;
    apply := eval(f^.body, env)
  end else
    fail(notfunction)
end; { apply }

function eval;
var p: ref;

  function each(list: ref): ref;
  begin
    if list = nil then each := nil
    else each := cons(eval(first(list), env), each(rest(list)))
  end;

  function lookup(scope: ref): ref;
  begin
    if scope = nil then
      if e^.bound then lookup := e^.global else fail(unbound)
    else if scope^.car^.car = e then lookup := scope^.car^.cdr
    else lookup := lookup(scope^.cdr)
  end;

begin
  if e = nil then eval := nil
  else if e^.kind = symbol then eval := lookup(env)
  else if e^.kind <> pair then eval := e
  else if e^.car = quote then eval := first(e^.cdr)
  else if e^.car = cond then begin
    p := rest(e^.cdr);
    if eval(first(e^.cdr), env) = nil then p := rest(p);
    eval := eval(first(p), env)
  end else if e^.car = lambda then begin
    new(p, closure);
    with p^ do begin
      kind := closure; params := first(e^.cdr); body := first(rest(e^.cdr)); scope := env
    end;
    eval := p
  end else if e^.car = define then begin
    p := first(e^.cdr);
    p^.global := eval(first(rest(e^.cdr)), env);
    p^.bound := true;
    eval := p
  end else
    eval := apply(eval(e^.car, env), each(e^.cdr))
end; { eval }

procedure install(s: name; which: operation);
var p, q: ref;
begin
  new(p, primitive);
  p^.kind := primitive;
  p^.op := which;
  q := intern(s);
  q^.global := p;
  q^.bound := true
end;

begin
  letters := ['a'..'z', '+', '-', '*', '<'];
  digits := ['0'..'9'];
  symbols := nil;
  truth := intern('t           ');
  quote := intern('quote       ');
  cond := intern('if          ');
  lambda := intern('lambda      ');
  define := intern('define      ');
  install('car         ', opcar);
  install('cdr         ', opcdr);
  install('cons        ', opcons);
  install('atom        ', opatom);
  install('eq          ', opeq);
  install('+           ', opadd);
  install('-           ', opsub);
  install('*           ', opmul);
  install('<           ', opless);
  ch := ' ';
1:
  while true do begin
    print(eval(readexpr, nil));
    writeln
  end;
99:
end.
