//! Earley's parser, in its plainest form.

use std::collections::{BTreeSet, HashMap, VecDeque};

use super::{Bracket, Choice, Item, RandomGrammar, Rng};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Letter(char),
    Name(usize),
}

/// A production, how much of it has been read, and where it began.
type Dotted = (usize, usize, usize);

/// Knows the language and the trees of any grammar whose rules can all finish.
pub struct Oracle {
    /// Each group has a name of its own, numbered after the rules.
    pub(super) productions: Vec<(usize, Vec<Symbol>)>,
    pub(super) names: usize,
    rules: usize,
}

/// The beginning of a sentence.
#[derive(Clone, Debug)]
pub struct Prefix {
    pub text: String,
    pub is_sentence: bool,
    /// The letters that make it a longer prefix.
    pub next: BTreeSet<char>,
    chart: Vec<Vec<Dotted>>,
}

impl Oracle {
    pub fn new(grammar: &RandomGrammar) -> Oracle {
        let rules = grammar.rules.len();
        let mut oracle = Oracle { productions: Vec::new(), names: rules, rules };
        for (name, choice) in grammar.rules.iter().enumerate() {
            oracle.define(name, choice);
        }
        oracle
    }

    fn define(&mut self, name: usize, choice: &Choice) {
        for items in choice {
            let symbols = items.iter().map(|item| self.symbol(item)).collect();
            self.productions.push((name, symbols));
        }
    }

    fn symbol(&mut self, item: &Item) -> Symbol {
        let (bracket, choice) = match item {
            Item::Token(letter) => return Symbol::Letter(*letter),
            Item::Rule(rule) => return Symbol::Name(*rule),
            Item::Group(bracket, choice) => (bracket, choice),
        };
        let [whole, round, rest] = [0, 1, 2].map(|offset| self.names + offset);
        self.names += 3;
        self.define(round, choice);
        let [once, again] = [round, rest].map(Symbol::Name);
        self.productions.extend(match bracket {
            Bracket::Once => vec![(whole, vec![once])],
            Bracket::Optional => vec![(whole, vec![once]), (whole, vec![])],
            Bracket::Star => vec![(whole, vec![again])],
            Bracket::Plus => vec![(whole, vec![once, again])],
        });
        if matches!(bracket, Bracket::Star | Bracket::Plus) {
            self.productions.extend([(rest, vec![once, again]), (rest, vec![])]);
        }
        Symbol::Name(whole)
    }

    /// `None` if no sentence begins with `text`.
    pub fn prefix(&self, text: &str) -> Option<Prefix> {
        let first = self.close(String::new(), Vec::new(), self.predictions(0, 0).collect());
        text.chars().try_fold(first, |prefix, letter| {
            prefix.next.contains(&letter).then(|| self.advance(&prefix, letter))
        })
    }

    /// The `count` shortest prefixes, and those on a few random walks that go deeper.
    pub fn prefixes(&self, count: usize, rng: &mut Rng) -> Vec<Prefix> {
        let mut pending = VecDeque::from_iter(self.prefix(""));
        let mut prefixes = Vec::new();
        while let Some(prefix) = pending.pop_front() {
            let room = count.saturating_sub(prefixes.len() + pending.len());
            let longer = prefix.next.iter().take(if prefix.text.len() < 12 { room } else { 0 });
            pending.extend(longer.map(|&letter| self.advance(&prefix, letter)));
            prefixes.push(prefix);
        }
        for _ in 0..3 {
            let mut prefix = rng.pick(&prefixes).clone();
            while prefix.text.len() < 12 && !prefix.next.is_empty() {
                prefix = self.advance(&prefix, *rng.pick(&Vec::from_iter(prefix.next.clone())));
                prefixes.push(prefix.clone());
            }
        }
        prefixes
    }

    fn advance(&self, prefix: &Prefix, letter: char) -> Prefix {
        let moved = self.moved(&prefix.chart[prefix.text.len()], Symbol::Letter(letter));
        self.close(format!("{}{letter}", prefix.text), prefix.chart.clone(), moved)
    }

    fn awaited(&self, (production, dot, _): Dotted) -> Option<Symbol> {
        self.productions[production].1.get(dot).copied()
    }

    fn moved(&self, set: &[Dotted], symbol: Symbol) -> Vec<Dotted> {
        let waiting = set.iter().filter(|&&dotted| self.awaited(dotted) == Some(symbol));
        waiting.map(|&(production, dot, origin)| (production, dot + 1, origin)).collect()
    }

    fn predictions(&self, name: usize, here: usize) -> impl Iterator<Item = Dotted> {
        let all = 0..self.productions.len();
        all.filter(move |&production| self.productions[production].0 == name)
            .map(move |production| (production, 0, here))
    }

    fn close(&self, text: String, mut chart: Vec<Vec<Dotted>>, mut pending: Vec<Dotted>) -> Prefix {
        let here = chart.len();
        let mut prefix = Prefix { text, is_sentence: false, next: BTreeSet::new(), chart: vec![] };
        let mut empty = vec![false; self.names];
        chart.push(Vec::new());
        while let Some(dotted @ (production, dot, origin)) = pending.pop() {
            if chart[here].contains(&dotted) {
                continue;
            }
            chart[here].push(dotted);
            match self.awaited(dotted) {
                Some(Symbol::Letter(letter)) => _ = prefix.next.insert(letter),
                Some(Symbol::Name(name)) => {
                    pending.extend(self.predictions(name, here));
                    pending.extend(empty[name].then_some((production, dot + 1, origin)));
                }
                None => {
                    let name = self.productions[production].0;
                    empty[name] |= origin == here;
                    prefix.is_sentence |= name == 0 && origin == 0;
                    pending.extend(self.moved(&chart[origin], Symbol::Name(name)));
                }
            }
        }
        Prefix { chart, ..prefix }
    }

    /// Up to `limit` different trees of a sentence, as `Parse::sexpr` writes them.
    /// No rule may derive itself.
    pub fn trees(&self, sentence: &Prefix, limit: usize) -> Vec<String> {
        Forest { oracle: self, sentence, limit, numbered: false, known: HashMap::new() }.all()
    }

    /// Whether a sentence has two derivations, even if they differ only inside a node.
    pub fn is_ambiguous(&self, sentence: &Prefix) -> bool {
        let known = HashMap::new();
        Forest { oracle: self, sentence, limit: 2, numbered: true, known }.all().len() > 1
    }
}

/// Reads trees off a chart. Each text begins with a blank, so that joining is concatenation.
struct Forest<'a> {
    oracle: &'a Oracle,
    sentence: &'a Prefix,
    limit: usize,
    /// Whether the texts show every production that was used.
    numbered: bool,
    known: HashMap<(Dotted, usize), BTreeSet<String>>,
}

impl Forest<'_> {
    fn all(mut self) -> Vec<String> {
        let texts = self.of_symbol(Symbol::Name(0), 0, self.sentence.text.len());
        texts.iter().map(|text| text[1..].to_owned()).take(self.limit).collect()
    }

    fn of_symbol(&mut self, symbol: Symbol, start: usize, end: usize) -> BTreeSet<String> {
        let name = match symbol {
            Symbol::Name(name) => name,

            Symbol::Letter(letter) => return BTreeSet::from([format!(" \"{letter}\"")]),
        };
        let mut texts = BTreeSet::new();
        for (production, ..) in self.oracle.predictions(name, start) {
            let complete = (production, self.oracle.productions[production].1.len(), start);
            texts.extend(self.of_dotted(complete, end).into_iter().map(|children| match name {
                _ if self.numbered => format!(" ({production}{children})"),
                rule if rule < self.oracle.rules => format!(" (r{rule}{children})"),
                _ => children,
            }));
        }
        texts
    }

    fn of_dotted(&mut self, dotted: Dotted, end: usize) -> BTreeSet<String> {
        let (production, dot, start) = dotted;
        if !self.sentence.chart[end].contains(&dotted) {
            return BTreeSet::new();
        } else if dot == 0 {
            return BTreeSet::from([String::new()]);
        } else if let Some(known) = self.known.get(&(dotted, end)) {
            return known.clone();
        }
        let (earlier, last) =
            ((production, dot - 1, start), self.oracle.productions[production].1[dot - 1]);
        let mut texts = BTreeSet::new();
        for middle in (start..=end).filter(|&at| self.sentence.chart[at].contains(&earlier)) {
            if self.spans(last, middle, end) {
                let (heads, tails) =
                    (self.of_dotted(earlier, middle), self.of_symbol(last, middle, end));
                let joined = heads
                    .iter()
                    .flat_map(|head| tails.iter().map(move |tail| format!("{head}{tail}")));
                texts.extend(joined.take(self.limit));
            }
        }
        let texts: BTreeSet<String> = texts.into_iter().take(self.limit).collect();
        self.known.insert((dotted, end), texts.clone());
        texts
    }

    /// Asked before descending, so that only real derivations are followed, and those are finite.
    fn spans(&self, symbol: Symbol, start: usize, end: usize) -> bool {
        let Symbol::Name(name) = symbol else { return end == start + 1 };
        self.sentence.chart[end].iter().any(|&dotted @ (production, _, origin)| {
            origin == start
                && self.oracle.productions[production].0 == name
                && self.oracle.awaited(dotted).is_none()
        })
    }
}
