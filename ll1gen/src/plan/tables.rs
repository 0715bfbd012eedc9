//! The plan as the runtime's tables.

use std::collections::{BTreeMap, HashMap};

use ll1gen_runtime::for_generator as rt;
use ll1gen_runtime::v1::Tables;

use super::{conditions, wording};
use crate::analysis::{Sets, Situations};
use crate::flow::{
    Arm, Call, Condition, Continuation, Flow, FunctionId, Op, Position, Purpose, Step,
};
use crate::grammar::{self, Grammar, NodePolicy, RuleId, Sought, TokenSet};

/// Tells the flows the places of their choices, and of the calls that lead to one.
pub(super) fn build(
    grammar: &Grammar,
    sets: &Sets,
    purposes: &[Purpose],
    flows: &mut BTreeMap<FunctionId, Flow>,
    mistakes: Vec<String>,
    nesting_limit: u32,
) -> Tables {
    let indices = flows.keys().copied().zip(0..).collect();
    let situations = sets.refined.as_ref().map(|refined| &refined.situations);
    let mut assembler = Assembler {
        grammar,
        situations,
        indices,
        sets: Vec::new(),
        known_sets: HashMap::new(),
        labels: 0,
    };
    let (mut code, mut functions, mut count) = (Vec::new(), Vec::new(), 0);
    let prominence = wording::prominence(grammar);
    for (id, flow) in flows {
        let rule = purposes[id.index()].rule;
        let marks =
            flow.ops().filter_map(Op::mark_written).map(|mark| mark.0 + 1).max().unwrap_or(0);
        functions.extend(
            rt::Function {
                rule: rule.0,
                entry: count,
                marks,
                prominence: prominence[rule.index()],
            }
            .encode(),
        );
        let pieces: Vec<_> = flow.steps.iter().map(|step| assembler.step(step)).collect();
        let mut starts = Vec::new();
        for piece in &pieces {
            starts.push(count);
            count += piece.len() as u32;
        }
        for ((piece, &start), step) in pieces.iter().zip(&starts).zip(&mut flow.steps) {
            note_places(step, start, piece, &starts);
            code.extend(piece.iter().flat_map(|&(op, next)| match next {
                Next::Step(step) => op.encode(starts[step]),
                Next::Within(offset) => op.encode(start + offset as u32),
                Next::Label(_) => unreachable!("every label is placed"),
            }));
        }
    }
    Tables {
        tokens: wording::token_names(grammar).into(),
        first_trivia: grammar.first_trivia().0,
        rules: grammar.rules.iter().map(wording::rule_name).collect(),
        mistakes: mistakes.into_iter().map(Into::into).collect(),
        brackets: wording::brackets(grammar, sets).into(),
        nonassoc: wording::nonassoc(grammar).into(),
        starts: grammar.starts.iter().map(|start| assembler.indices[&(*start).into()]).collect(),
        nesting_limit,
        functions: functions.into(),
        code: code.into(),
        sets: assembler.sets.into(),
    }
}

/// `start` is the place of the step's piece, and `starts` has that of every step.
fn note_places(step: &mut Step, start: u32, piece: &Piece, starts: &[u32]) {
    match step {
        Step::Do(Op::Call(Call { continuation: Continuation::Shown(at), .. }), next) => {
            *at = starts[*next]
        }
        Step::Switch(switch) => {
            let mut places = (start..).zip(piece).filter(|(_, (op, _))| *op == rt::Op::Choose);
            switch.ops = start..start + piece.len() as u32;
            for arm in &mut switch.arms {
                arm.target_op = starts[arm.target];
                let copies = ways_to_hold(&arm.conditions);
                if let Some(Condition::Chosen(choice)) = arm.conditions.last_mut() {
                    choice.at = places.nth(copies - 1).map_or(0, |(at, _)| at);
                }
            }
        }
        Step::Do(..) | Step::Return => {}
    }
}

fn ways_to_hold(conditions: &[Condition]) -> usize {
    let ways = |condition: &Condition| {
        if let Condition::Ahead(sequences) = condition { sequences.len() } else { 1 }
    };
    conditions.iter().map(ways).product()
}

/// The operations of one step.
type Piece = Vec<(rt::Op, Next)>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Step(usize),
    /// An index into the same piece.
    Within(usize),
    /// A place in the same piece that is still to come.
    Label(usize),
}

/// One of the things that must hold for an arm.
#[derive(Clone, Copy)]
enum Test<'a> {
    Op(rt::Op),
    Holds(&'a grammar::Condition),
}

/// Lets the label stand for what is added next.
fn place(label: Next, piece: &mut Piece) {
    let here = Next::Within(piece.len());
    piece.iter_mut().filter(|(_, next)| *next == label).for_each(|(_, next)| *next = here);
}

struct Assembler<'g> {
    grammar: &'g Grammar,
    situations: Option<&'g Situations>,
    indices: HashMap<FunctionId, u16>,
    sets: Vec<u64>,
    known_sets: HashMap<TokenSet, u32>,
    labels: usize,
}

impl Assembler<'_> {
    fn set(&mut self, set: &TokenSet) -> u32 {
        if let Some(&index) = self.known_sets.get(set) {
            return index;
        }
        let (index, words) =
            (self.known_sets.len(), self.grammar.first_trivia().index().div_ceil(64));
        self.sets.extend(set.words());
        self.sets.resize((index + 1) * words, 0);
        self.known_sets.insert(set.clone(), index as u32);
        index as u32
    }

    fn step(&mut self, step: &Step) -> Piece {
        let mut piece = Piece::new();
        match step {
            Step::Return => piece.push((rt::Op::Return, Next::Within(0))),
            Step::Do(Op::Require(condition), next)
                if *condition != grammar::Condition::Adjacent =>
            {
                let refusal = self.label();
                self.branch(condition, Next::Step(*next), refusal, &mut piece);
                place(refusal, &mut piece);
                piece.push((rt::Op::Refuse, Next::Step(*next)));
            }
            Step::Do(op, next) => {
                let (before, op) = self.op(op);
                piece.extend(before.into_iter().zip((1..).map(Next::Within)));
                piece.push((op, Next::Step(*next)));
            }
            Step::Switch(switch) => {
                for arm in switch.arms.iter() {
                    self.arm(arm, &mut piece);
                }
                piece.extend(switch.default.map(|default| (rt::Op::Jump, Next::Step(default))));
            }
        }
        piece
    }

    /// Jumps to the arm's target if it fits, and otherwise runs on to what is added next.
    fn arm(&mut self, arm: &Arm, piece: &mut Piece) {
        // Each of these is a way for all of the arm's tests to hold.
        let mut ways =
            vec![Vec::from_iter(arm.tokens.as_ref().map(|set| Test::Op(self.at(0, set))))];
        for condition in &arm.conditions {
            let only = |op| vec![vec![Test::Op(op)]];
            let options: Vec<Vec<Test>> = match condition {
                Condition::LevelAtMost(level) => only(rt::Op::IfLevelAtMost { level: *level }),
                Condition::LevelIs(level) => only(rt::Op::IfLevelIs { level: *level }),
                Condition::Holds(condition) => vec![vec![Test::Holds(condition)]],
                Condition::Chosen(_) => only(rt::Op::Choose),
                Condition::Ahead(sequences) => {
                    let tests = |sets: &Vec<_>| {
                        (1..)
                            .zip(sets)
                            .map(|(n, set)| Test::Op(self.at(n, set)))
                            .collect::<Vec<_>>()
                    };
                    sequences.iter().map(tests).collect::<Vec<_>>()
                }
            };
            let extended = |way: &Vec<_>| {
                options.iter().map(|option| [&way[..], option].concat()).collect::<Vec<_>>()
            };
            ways = ways.iter().flat_map(extended).collect();
        }
        for way in ways {
            let end = self.label();
            for (count, &test) in (1..).zip(&way) {
                let then = if count == way.len() { Next::Step(arm.target) } else { self.label() };
                match test {
                    Test::Op(op) if count == way.len() => piece.push((op, then)),
                    Test::Op(op) => piece.extend([(op, then), (rt::Op::Jump, end)]),
                    Test::Holds(condition) => self.branch(condition, then, end, piece),
                }
                if count < way.len() {
                    place(then, piece);
                }
            }
            place(end, piece);
        }
    }

    /// Goes to `then` if the condition holds, and else to `otherwise`.
    fn branch(
        &mut self,
        condition: &grammar::Condition,
        then: Next,
        otherwise: Next,
        piece: &mut Piece,
    ) {
        use grammar::Condition::{All, Any, At, Not};
        match condition {
            Not(inner) => self.branch(inner, otherwise, then, piece),
            All(parts) | Any(parts) => {
                let needs_all = matches!(condition, All(_));
                for part in parts {
                    let next = self.label();
                    let (then, otherwise) =
                        if needs_all { (next, otherwise) } else { (then, next) };
                    self.branch(part, then, otherwise, piece);
                    place(next, piece);
                }
                piece.push((rt::Op::Jump, if needs_all { then } else { otherwise }));
            }
            fact => {
                let tests = match fact {
                    At(ahead @ 0.., Sought { tokens, text: None }) => {
                        vec![self.at(*ahead as u16, tokens)]
                    }
                    _ => conditions::tests(self.situations, fact),
                };
                piece.extend(tests.into_iter().map(|test| (test, then)));
                piece.push((rt::Op::Jump, otherwise));
            }
        }
    }

    fn label(&mut self) -> Next {
        self.labels += 1;
        Next::Label(self.labels)
    }

    fn at(&mut self, ahead: u16, set: &TokenSet) -> rt::Op {
        rt::Op::IfAt { ahead, set: self.set(set) }
    }

    /// The operation, and those that must come before it.
    fn op(&mut self, op: &Op) -> (Vec<rt::Op>, rt::Op) {
        let collapses = |rule: RuleId| self.grammar[rule].node == NodePolicy::UnlessSingleChild;
        let plain = match *op {
            Op::Take(ref take) => {
                let token = take.kind.map_or(rt::UNNAMED, |kind| kind.0);
                let expect = rt::Op::Expect { token, accepts: self.set(&take.accepts) };
                return (Vec::from_iter(take.mistaken.then_some(rt::Op::Mistaken)), expect);
            }
            Op::Call(ref call) => return self.call(call),
            Op::Recover(ref follow) => rt::Op::Recover { follow: self.set(follow) },
            Op::Resync(ref wanted) => rt::Op::Resync { wanted: self.set(wanted) },
            Op::ExpectEnd => rt::Op::ExpectEnd,
            Op::Require(_) => rt::Op::ExpectTouch,
            Op::Nest => rt::Op::Nest,
            Op::Open(mark) => rt::Op::Open { mark: mark.0 },
            Op::Close(mark, rule) if collapses(rule) => {
                rt::Op::Collapse { rule: rule.0, mark: mark.0 }
            }
            Op::Close(mark, rule) => rt::Op::Close { rule: rule.0, mark: mark.0 },
            Op::Mistake(mark, message) => rt::Op::Mistake { message, mark: mark.0 },
            Op::Chain(mark) => rt::Op::Chain { mark: mark.0 },
            Op::Defer(mark, rule) if collapses(rule) => {
                rt::Op::DeferCollapse { rule: rule.0, mark: mark.0 }
            }
            Op::Defer(mark, rule) => rt::Op::Defer { rule: rule.0, mark: mark.0 },
            Op::CloseChain(mark) => rt::Op::CloseChain { mark: mark.0 },
            Op::Rewind(mark) => rt::Op::Rewind { mark: mark.0 },
            Op::Resume => rt::Op::Resume,
            Op::Rename(name) => rt::Op::Rename { token: name.0 },
            Op::Part(_) | Op::Jump => rt::Op::Jump,
        };
        (Vec::new(), plain)
    }

    fn call(&mut self, call: &Call) -> (Vec<rt::Op>, rt::Op) {
        let function = self.indices[&call.function];
        let level = (call.level > 0).then_some(rt::Op::WithLevel { level: call.level });
        let before: Vec<_> =
            call.mistaken.then_some(rt::Op::Mistaken).into_iter().chain(level).collect();
        let op = match call.position {
            Position::Inner if call.continuation == Continuation::Hidden => {
                rt::Op::CallAlone { function, follow: self.set(&call.follow) }
            }
            Position::Inner => rt::Op::Call { function, follow: self.set(&call.follow) },
            Position::Last => rt::Op::LastCall { function },
            Position::Tail => rt::Op::Tail { function },
        };
        (before, op)
    }
}
