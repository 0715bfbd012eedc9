program bank(output);
(* discrete event simulation of the queues in a bank, for one to four tellers *)

const  maxtellers = 4;      closing = 480.0;   (* minutes *)
       meanarrival = 1.5;   meanservice = 4.0;
       buckets = 12;        bucketwidth = 2.5;

type   minutes = real;
       teller = 1..maxtellers;
       customerptr = ^customer;
       customer = record arrived: minutes; behind: customerptr end;
       eventptr = ^event;
       happening = (arrival, departure, shut);
       event = record
                 time: minutes;  later: eventptr;
                 case what: happening of
                   arrival, shut: ( );
                   departure: (window: teller)
               end;
       statistic = record
                     n: integer;  sum, squares, worst: real;
                     histogram: array [0..buckets] of integer
                   end;

var    agenda: eventptr;    now: minutes;    seed: integer;
       queue: record front, back: customerptr; length: integer end;
       idle: set of teller;  staff: teller;  open: boolean;
       waits: statistic;

function uniform: real;
  const a = 16807; m = 2147483647; q = 127773; r = 2836;
begin seed := a * (seed mod q) - r * (seed div q);
      if seed <= 0 then seed := seed + m;
      uniform := seed / m
end;

function exponential(mean: real): real;
begin exponential := - mean * ln(uniform) end;

procedure clear(var s: statistic);
  var b: integer;
begin with s do
      begin n := 0; sum := 0.0; squares := 0.0; worst := 0.0;
            for b := 0 to buckets do histogram[b] := 0
      end
end;

procedure observe(var s: statistic; x: real);
  var b: integer;
begin with s do
      begin n := n + 1; sum := sum + x; squares := squares + sqr(x);
            if x > worst then worst := x;
            b := trunc(x / bucketwidth);
            if b > buckets then b := buckets;
            histogram[b] := histogram[b] + 1
      end
end;

procedure report(var s: statistic);
  var b, stars: integer;
begin with s do if n > 1 then
      begin writeln(n:6, ' customers waited', sum / n:7:2, ' +-',
                    sqrt(abs(squares - sqr(sum) / n) / (n - 1)):6:2,
                    ', at worst', worst:7:2);
            for b := 0 to buckets do
            begin write(b * bucketwidth:8:1, ' |');
                  for stars := 1 to (60 * histogram[b] + n - 1) div n do write('*');
                  writeln
            end
      end
end;

procedure schedule(kind: happening; delay: minutes; at: teller);
  var e: eventptr;

  procedure insert(var list: eventptr);
    var here: boolean;
  begin if list = nil then here := true else here := e^.time < list^.time;
        if here then begin e^.later := list; list := e end
                else insert(list^.later)
  end;

begin new(e); e^.time := now + delay; e^.what := kind;
      if kind = departure then e^.window := at;
      insert(agenda)
end;

procedure serve;
  var c: customerptr; t: teller;
begin for t := 1 to staff do
        if (t in idle) and (queue.length > 0) then
        begin c := queue.front; queue.front := c^.behind;
              queue.length := queue.length - 1;
              observe(waits, now - c^.arrived); dispose(c);
              idle := idle - [t];
              schedule(departure, exponential(meanservice), t)
        end
end;

procedure join;
  var c: customerptr;
begin new(c); c^.arrived := now; c^.behind := nil;
      with queue do
      begin if length = 0 then front := c else back^.behind := c;
            back := c; length := succ(length)
      end
end;

procedure simulate;
  var e: eventptr;
begin agenda := nil; now := 0; queue.length := 0;
      idle := [1..staff]; open := true; clear(waits);
      schedule(arrival, 0, 1); schedule(shut, closing, 1);
      repeat e := agenda; agenda := e^.later; now := e^.time;
             case e^.what of
               arrival:   if open then
                          begin join; schedule(arrival, exponential(meanarrival), 1) end;
               departure: idle := idle + [e^.window];
               shut:      open := false
             end;
             dispose(e); serve
      until agenda = nil
end;

begin for staff := maxtellers downto 1 do
      begin seed := 1985; simulate;
            write(staff:1, ' teller'); if staff > 1 then write('s');
            writeln(', done after', now:7:1, ' minutes');
            report(waits); writeln
      end
end.
