//! From patterns to the code of the runtime's machine, which keeps the order of their choices.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use ll1gen_runtime::v2::{self as rt, Instruction};
use regex_syntax::hir::{Hir, HirKind};

use super::alphabet::{Alphabet, Class};
use super::conditions::{Conditions, Part};
use super::regex::Regex;
use super::terms::{Lowering, char_set};
use crate::grammar::{Pattern, look};

/// Parts of patterns, with their fragments and counts expanded.
const MAX_STEPS: usize = 200_000;
/// In a jump whose target is still to come.
const LATER: u32 = u32::MAX;

/// See `rt::Program` for the fields.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub code: Vec<Instruction>,
    pub ranges: Vec<(char, char)>,
}

impl Program {
    pub(super) fn to_runtime(&self) -> rt::Program<'_> {
        rt::Program::new(&self.code, &self.ranges)
    }

    pub(super) fn has_calls(&self) -> bool {
        self.code.iter().any(|instruction| matches!(instruction, Instruction::Call(_)))
    }

    pub(super) fn has_tests(&self) -> bool {
        self.code.iter().any(|instruction| matches!(instruction, Instruction::Test(_)))
    }

    /// Whether some pattern can call itself before it has taken a character.
    pub(super) fn is_left_recursive(&self) -> bool {
        let called =
            |it: &Instruction| if let Instruction::Call(at) = it { Some(*at) } else { None };
        let callees: BTreeSet<u32> = self.code.iter().filter_map(called).collect();
        let mut empty = BTreeSet::new();
        while let Some(&callee) = callees.difference(&empty).find(|&&at| self.lead(at, &empty).1) {
            empty.insert(callee);
        }
        callees.iter().any(|&callee| self.lead(callee, &empty).0.contains(&callee))
    }

    /// What `entry` calls before a character, directly or not, and whether it can return by then.
    /// The patterns in `empty` are known to.
    fn lead(&self, entry: u32, empty: &BTreeSet<u32>) -> (BTreeSet<u32>, bool) {
        let (mut calls, mut returns, mut seen) = (BTreeSet::new(), false, BTreeSet::new());
        let mut pending = vec![(entry, true)];
        while let Some((at, is_own)) = pending.pop() {
            match self.code[at as usize] {
                _ if !seen.insert((at, is_own)) => {}
                Instruction::Take(..) => {}
                Instruction::Return => returns |= is_own,
                Instruction::Fork(first, second) => {
                    pending.extend([(first, is_own), (second, is_own)])
                }
                Instruction::Jump(to) => pending.push((to, is_own)),
                Instruction::Call(callee) => {
                    calls.insert(callee);
                    pending.push((callee, false));
                    pending.extend(empty.contains(&callee).then_some((at + 1, is_own)));
                }
                _ => pending.push((at + 1, is_own)),
            }
        }
        (calls, returns)
    }
}

/// Each method gives `None` if the code grows too large.
pub(super) struct Compiler<'c, 'g, 'a> {
    conditions: &'c mut Conditions<'a>,
    lowering: &'c mut Lowering<'g>,
    alphabet: &'c Alphabet,
    pub program: Program,
    sets: HashMap<Vec<(char, char)>, Instruction>,
    /// Where the code of each recursive rule begins.
    entries: HashMap<usize, u32>,
    /// The calls that lack their targets, with the rules that they mean.
    calls: Vec<(u32, usize)>,
    steps_left: usize,
}

impl<'c, 'g, 'a> Compiler<'c, 'g, 'a> {
    pub fn new(
        lowering: &'c mut Lowering<'g>,
        conditions: &'c mut Conditions<'a>,
        alphabet: &'c Alphabet,
    ) -> Self {
        let (program, sets, entries, calls) = Default::default();
        Compiler {
            conditions,
            lowering,
            alphabet,
            program,
            sets,
            entries,
            calls,
            steps_left: MAX_STEPS,
        }
    }

    /// Adds `pattern` and the rules that it calls, and returns where it begins.
    pub fn add(&mut self, pattern: &Arc<Pattern>) -> Option<u32> {
        let entry = self.function(pattern)?;
        while let Some((at, rule)) = self.calls.pop() {
            if !self.entries.contains_key(&rule) {
                let entry = self.function(&self.lowering.grammar.lexing.recursive[rule])?;
                self.entries.insert(rule, entry);
            }
            let call = if self.returns_after(at) { Instruction::Jump } else { Instruction::Call };
            self.program.code[at as usize] = call(self.entries[&rule]);
        }
        Some(entry)
    }

    /// Whether a call is the last thing that its pattern does, so that it needs no stack.
    fn returns_after(&self, call: u32) -> bool {
        let mut at = call + 1;
        while let Instruction::Jump(to) = self.program.code[at as usize]
            && to > at
        {
            at = to;
        }
        self.program.code[at as usize] == Instruction::Return
    }

    fn function(&mut self, pattern: &Arc<Pattern>) -> Option<u32> {
        let entry = self.here();
        self.pattern(pattern)?;
        self.emit(Instruction::Return);
        Some(entry)
    }

    fn here(&self) -> u32 {
        self.program.code.len() as u32
    }

    fn emit(&mut self, instruction: Instruction) -> u32 {
        self.program.code.push(instruction);
        self.here() - 1
    }

    fn spend(&mut self) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        Some(())
    }

    /// Makes the instruction `at` go to `target` where it said `LATER`.
    fn aim(&mut self, at: u32, target: u32) {
        let instruction = &mut self.program.code[at as usize];
        *instruction = match *instruction {
            Instruction::Fork(LATER, second) => Instruction::Fork(target, second),
            Instruction::Fork(first, _) => Instruction::Fork(first, target),
            _ => Instruction::Jump(target),
        };
    }

    fn pattern(&mut self, pattern: &Arc<Pattern>) -> Option<()> {
        self.spend()?;
        match &**pattern {
            Pattern::Regex(hir) => self.hir(hir)?,
            Pattern::Sequence(parts) => parts.iter().try_for_each(|part| self.pattern(part))?,
            Pattern::Choice(parts) => self.choice(parts, Self::pattern)?,
            Pattern::Repeat { pattern, min, max, is_lazy } => {
                self.repeat(*min, *max, *is_lazy, |this| this.pattern(pattern))?;
            }
            Pattern::Except(..) => self.automaton(self.lowering.regex_of(pattern))?,
            Pattern::End => _ = self.emit(Instruction::End),
            Pattern::Ahead { .. } | Pattern::After { .. } => self.test(Part::Pattern(pattern))?,
            Pattern::Recursion(rule) => {
                let call = self.emit(Instruction::Call(LATER));
                self.calls.push((call, *rule));
            }
        }
        Some(())
    }

    fn hir(&mut self, hir: &Hir) -> Option<()> {
        self.spend()?;
        match hir.kind() {
            _ if look::is_condition(hir) => self.test(Part::Hir(hir))?,
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(text) => {
                String::from_utf8_lossy(&text.0).chars().for_each(|c| self.take(vec![(c, c)]));
            }
            HirKind::Class(class) => self.take(char_set(class)),
            HirKind::Repetition(it) => {
                self.repeat(it.min, it.max, !it.greedy, |this| this.hir(&it.sub))?;
            }
            HirKind::Capture(capture) => {
                let group = Instruction::Group(capture.index.try_into().unwrap_or(0));
                self.emit(group);
                self.hir(&capture.sub)?;
                self.emit(group);
            }
            HirKind::Concat(parts) => parts.iter().try_for_each(|part| self.hir(part))?,
            HirKind::Alternation(parts) => self.choice(parts, Self::hir)?,
        }
        Some(())
    }

    fn test(&mut self, condition: Part) -> Option<()> {
        let number = self.conditions.add(condition)?;
        self.emit(Instruction::Test(number));
        Some(())
    }

    fn take(&mut self, set: Vec<(char, char)>) {
        let ranges = &mut self.program.ranges;
        let take = *self.sets.entry(set).or_insert_with_key(|set| {
            ranges.extend(set);
            Instruction::Take((ranges.len() - set.len()) as u32, ranges.len() as u32)
        });
        self.emit(take);
    }

    fn choice<T>(
        &mut self,
        parts: &[T],
        mut part: impl FnMut(&mut Self, &T) -> Option<()>,
    ) -> Option<()> {
        let Some((last, others)) = parts.split_last() else {
            self.take(Vec::new());
            return Some(());
        };
        let mut exits = Vec::new();
        for other in others {
            let fork = self.emit(Instruction::Fork(self.here() + 1, LATER));
            part(self, other)?;
            exits.push(self.emit(Instruction::Jump(LATER)));
            self.aim(fork, self.here());
        }
        part(self, last)?;
        exits.into_iter().for_each(|exit| self.aim(exit, self.here()));
        Some(())
    }

    fn repeat(
        &mut self,
        min: u32,
        max: Option<u32>,
        is_lazy: bool,
        body: impl Fn(&mut Self) -> Option<()>,
    ) -> Option<()> {
        (0..min).try_for_each(|_| body(self))?;
        if is_lazy && max != Some(min) {
            let is_lenient = self.lowering.grammar.lexing.is_lenient;
            self.emit(if is_lenient { Instruction::Yielding } else { Instruction::Lazy });
        }
        let mut forks = Vec::new();
        for _ in min..max.unwrap_or(min + 1) {
            let again = self.here() + 1;
            let (first, second) = if is_lazy { (LATER, again) } else { (again, LATER) };
            forks.push(self.emit(Instruction::Fork(first, second)));
            body(self)?;
        }
        if max.is_none() {
            self.emit(Instruction::Jump(forks[0]));
        }
        forks.into_iter().for_each(|fork| self.aim(fork, self.here()));
        Some(())
    }

    /// The states of `regex`, each of which goes on rather than ends.
    fn automaton(&mut self, regex: Regex) -> Option<()> {
        let (mut pending, mut states) = (vec![regex], HashMap::new());
        // `None` is the end.
        let mut jumps: Vec<(u32, Option<Regex>)> = Vec::new();
        while let Some(state) = pending.pop() {
            if states.contains_key(&state) {
                continue;
            }
            states.insert(state, self.here());
            let mut edges: BTreeMap<Regex, Vec<Class>> = BTreeMap::new();
            for &(class, rest) in self.lowering.regexes.derivatives(state, self.alphabet).iter() {
                edges.entry(rest).or_default().push(class);
            }
            pending.extend(edges.keys());
            let end = self.lowering.regexes.nullable(state).then_some(None);
            let ways: Vec<_> = edges.iter().map(Some).chain(end).collect();
            self.choice(&ways, |this, way| {
                way.inspect(|(_, classes)| this.take(this.alphabet.characters(classes)));
                jumps.push((this.emit(Instruction::Jump(LATER)), way.map(|(&rest, _)| rest)));
                this.spend()
            })?;
        }
        for (jump, target) in jumps {
            self.aim(jump, target.map_or(self.here(), |state| states[&state]));
        }
        Some(())
    }
}
