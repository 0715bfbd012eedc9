//! A slow statement of what the directives for tokens mean. It shares no code with the product, and
//! reads only grammars in plain BNF, a rule to a line, with no left recursion.

use std::collections::{BTreeMap, BTreeSet};

pub const END: &str = "$";

/// The length of the longest match at the start of a text.
type Matcher = fn(&str) -> Option<usize>;

/// The tokens that a grammar may define, with their definitions and some of their texts.
pub const NAMED: [(&str, &str, Matcher, &[&str]); 10] = [
    ("FLOAT", r"FLOAT = /[0-9]+\.[0-9]+/ ;", float, &["1.5"]),
    ("INT", "INT = /-?[0-9]+/ ;", int, &["1", "-2", "34"]),
    (
        "NAME",
        "NAME = /[a-z]+/ ;",
        |text| run(text, |c| c.is_ascii_lowercase()),
        &["a", "iffy", "if"],
    ),
    ("KEY", "KEY = /[a-z0-9-]+/ ;", key, &["k", "7", "a-1", "if"]),
    ("QUOTED", "QUOTED = /<.*?>/ ;", quoted, &["<>", "<a <b>"]),
    (
        "TEXT",
        r#"TEXT = /[^{}"]+/ ;"#,
        |text| run(text, |c| !"{}\"".contains(c)),
        &["é x", " ", "#"],
    ),
    ("LONG", r#"%delimited LONG /\[(=*)\[/ "]$1]""#, long_opener, &["[[\n]]", "[=[]]]=]"]),
    ("NL", r"NL = /\n/ ;", |text| text.starts_with('\n').then_some(1), &["\n"]),
    ("WS", "WS = / +/ ;", |text| run(text, |c| c == ' '), &[" "]),
    (
        "COMMENT",
        r"COMMENT = /#[^\n]*/ ;",
        |text| run(text, |c| c != '\n').filter(|_| text.starts_with('#')),
        &["# c"],
    ),
];

fn run(text: &str, is_member: fn(char) -> bool) -> Option<usize> {
    Some(text.len() - text.trim_start_matches(is_member).len()).filter(|&len| len > 0)
}

fn int(text: &str) -> Option<usize> {
    let sign = usize::from(text.starts_with('-'));
    Some(sign + run(&text[sign..], |c| c.is_ascii_digit())?)
}

fn float(text: &str) -> Option<usize> {
    let whole = run(text, |c| c.is_ascii_digit())?;
    Some(whole + 1 + run(text[whole..].strip_prefix('.')?, |c| c.is_ascii_digit())?)
}

fn key(text: &str) -> Option<usize> {
    run(text, |c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-')
}

fn quoted(text: &str) -> Option<usize> {
    Some(text.strip_prefix('<')?.split('\n').next()?.find('>')? + 2)
}

fn long_opener(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('[')?.trim_start_matches('=').strip_prefix('[')?;
    Some(text.len() - rest.len())
}

/// The text of a symbol in quotes.
pub fn literal(symbol: &str) -> Option<&str> {
    symbol.strip_prefix('\'')?.strip_suffix('\'')
}

/// A symbol that is still to come, the depth of the rule that holds it, and whether that is tight.
type Pending<'g> = (&'g str, usize, bool);

/// A token that one reading can take next.
struct Offer<'g> {
    token: &'g str,
    allows_trivia: bool,
    is_in_tight_rule: bool,
    rest: Vec<Pending<'g>>,
}

#[derive(Default)]
pub struct Oracle<'g> {
    pub start: &'g str,
    pub rules: BTreeMap<&'g str, Vec<Vec<&'g str>>>,
    directives: Vec<Vec<&'g str>>,
    /// Literals first, and the others in the order of their ties.
    tokens: Vec<&'g str>,
}

impl<'g> Oracle<'g> {
    pub fn new(grammar: &'g str) -> Oracle<'g> {
        let mut oracle = Oracle::default();
        let mut items: Vec<Vec<&str>> = Vec::new();
        for line in grammar.lines().filter(|line| !line.is_empty() && !line.starts_with("//")) {
            match items.last_mut().filter(|_| line.starts_with(' ')) {
                Some(item) => item.extend(line.split_whitespace()),
                None => items.push(line.split_whitespace().collect()),
            }
        }
        for words in items {
            let is_defined = |definition: &str| definition.split_whitespace().eq(words.clone());
            match (NAMED.iter().find(|named| is_defined(named.1)), &words[..]) {
                (Some(named), _) => oracle.tokens.push(named.0),
                (_, [name, "=", body @ .., ";"]) => {
                    oracle.start = if oracle.rules.is_empty() { name } else { oracle.start };
                    oracle
                        .rules
                        .insert(name, body.split(|&word| word == "|").map(Vec::from).collect());
                }
                _ => oracle.directives.push(words),
            }
        }
        let symbols = oracle.rules.values().flatten().flatten().copied();
        let literals: BTreeSet<_> = symbols.filter(|symbol| literal(symbol).is_some()).collect();
        oracle.tokens.splice(..0, literals);
        oracle
    }

    /// The arguments of a directive, or of one of its clauses.
    pub fn arguments(&self, head: &str) -> Option<&[&'g str]> {
        let begins = |word: &&str| ["as", "outside", "after"].contains(word);
        let mut clauses = self.directives.iter().flat_map(|line| line.chunk_by(|_, b| !begins(b)));
        clauses.find(|clause| clause[0] == head).map(|clause| &clause[1..])
    }

    pub fn lists(&self, head: &str, word: &str) -> bool {
        self.arguments(head).is_some_and(|words| words.contains(&word))
    }

    /// Trivia between two tokens belongs to the innermost rule that holds both.
    fn offers(&self, readings: &BTreeSet<Vec<Pending<'g>>>) -> Vec<Offer<'g>> {
        let mut pending: Vec<_> =
            readings.iter().map(|it| (it.clone(), (usize::MAX, false))).collect();
        let mut offers = Vec::new();
        while let Some((mut rest, gap)) = pending.pop() {
            let Some((symbol, depth, is_tight)) = rest.pop() else { continue };
            let gap = gap.min((depth, is_tight));
            for alternative in self.rules.get(symbol).into_iter().flatten() {
                let inner = alternative
                    .iter()
                    .rev()
                    .map(|&it| (it, depth + 1, self.lists("%tight", symbol)));
                pending.push((rest.iter().copied().chain(inner).collect(), gap));
            }
            if !self.rules.contains_key(symbol) {
                offers.push(Offer {
                    token: symbol,
                    allows_trivia: !gap.1,
                    is_in_tight_rule: is_tight,
                    rest,
                });
            }
        }
        offers
    }

    /// The token or trivia that begins `text`, and its length.
    fn lexeme(&self, text: &str, offers: &[Offer]) -> Option<(&'g str, usize)> {
        let is_contextual = self.arguments("%contextual").is_some();
        let seen_as = self.arguments("as").map_or("NL", |words| words[0]);
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let mut matches = Vec::new();
        for (rank, &token) in self.tokens.iter().enumerate() {
            let wanted = if token == "NL" { seen_as } else { token };
            let mut takers = offers.iter().filter(|offer| offer.token == wanted).peekable();
            let can_come = !is_contextual || takers.peek().is_some();
            let is_trivia = self.lists("%skip", token) || self.lists("%newline", token);
            if !(can_come || is_trivia && offers.iter().any(|offer| offer.allows_trivia)) {
                continue;
            }
            let len = match (literal(token), NAMED.iter().find(|named| named.0 == token)) {
                (Some(word), _) => text.strip_prefix(word).map(|_| word.len()),
                (_, named) => named?.2(text),
            };
            let Some(len) = len else { continue };
            let splits_word = text[..len].ends_with(is_word) && text[len..].starts_with(is_word);
            let is_bounded = is_contextual
                && literal(token).is_some()
                && self.arguments("%skip").is_some()
                && !takers.any(|offer| offer.is_in_tight_rule);
            let is_reserved = self.lists("%reserved", token)
                && self.tokens.iter().any(|other| literal(other) == Some(&text[..len]));
            if !(splits_word && is_bounded) {
                matches.push((len, !is_reserved, can_come, std::cmp::Reverse(rank), token));
            }
        }
        if matches.iter().any(|found| found.4 == "LONG") {
            matches.retain(|found| found.4 == "LONG" || literal(found.4).is_some());
        }
        match matches.into_iter().max()? {
            (_, false, ..) => None,
            (len, .., "LONG") => {
                Some(("LONG", len + text[len..].find(&text[..len].replace('[', "]"))? + len))
            }
            (len, .., token) => Some((token, len)),
        }
    }

    /// The tokens of `source`, each with its text, if it is a sentence.
    pub fn tokens<'s>(&self, source: &'s str) -> Option<Vec<(&'g str, &'s str)>> {
        let is_tight = self.lists("%tight", self.start);
        let mut readings = BTreeSet::from([vec![(END, 0, is_tight), (self.start, 0, is_tight)]]);
        let (mut tokens, mut at, mut is_spaced) = (Vec::<(&str, &str)>::new(), 0, false);
        let (mut open, mut levels, mut line_has_token) = (Vec::new(), vec![0], false);
        loop {
            let mut offers = self.offers(&readings);
            offers.retain(|offer| offer.allows_trivia || !is_spaced);
            let found = if at == source.len() {
                Some((END, 0))
            } else {
                self.lexeme(&source[at..], &offers)
            };
            let last = tokens.last().map_or("", |last| last.0);
            let may_end = self.arguments("%newline").is_some()
                && line_has_token
                && open.is_empty()
                && self.arguments("after").is_none_or(|after| after.contains(&last));
            let line = source[..at].rsplit('\n').next()?;
            let margin = if at == source.len() { 0 } else { line.len() - line.trim_start().len() };
            let has_margin = self.arguments("%indent").is_some() && !line_has_token;
            let (token, len) = match found {
                Some(("NL" | END, len)) if may_end => {
                    line_has_token = false;
                    (self.arguments("as").map_or("NL", |words| words[0]), len)
                }
                Some((token, len))
                    if self.lists("%skip", token) || self.lists("%newline", token) =>
                {
                    (at, is_spaced) = (at + len, true);
                    continue;
                }
                _ if has_margin && margin > *levels.last()? => {
                    levels.push(margin);
                    ("INDENT", 0)
                }
                _ if has_margin && margin < *levels.last()? => {
                    levels.pop();
                    levels.contains(&margin).then_some(("DEDENT", 0))?
                }
                found => {
                    line_has_token = true;
                    found?
                }
            };
            for pair in self.arguments("outside").unwrap_or_default().chunks(2) {
                open.extend((pair[0] == token).then_some(pair[1]));
            }
            open.pop_if(|closer| *closer == token);
            readings =
                offers.into_iter().filter(|it| it.token == token).map(|it| it.rest).collect();
            if readings.is_empty() || token == END {
                return (!readings.is_empty()).then_some(tokens);
            }
            tokens.push((token, &source[at..at + len]));
            (at, is_spaced) = (at + len, false);
        }
    }
}
