//! Tells from a file's text which notation it is in.

use std::collections::{HashMap, HashSet};

use super::class;
use super::dialect::{ALL_DEFINES, Dialect};
use super::head::{self, Head};
use super::scan::{Kind, Token, scan};
use crate::grammar::Repetition;
use crate::notation::syntax::is_in_capitals;
use crate::notation::{Notation, own, spelling};
use crate::source::FileId;

/// What stands after most rules' names decides the family; the bodies decide the rest.
pub(in crate::notation) fn detect(text: &str) -> Notation {
    let heads = heads(text);
    let count = |test: &dyn Fn(&Head) -> bool| heads.iter().filter(|(head, _)| test(head)).count();
    let equals = count(&|head| head.define == "=");
    let colons = count(&|head| head.define == ":");
    let bnf = count(&|head| head.define.ends_with(":="));
    let arrows = heads.len() - equals - colons - bnf;
    let most = equals.max(colons).max(bnf).max(arrows);
    if most == equals {
        with_equals(text, &heads)
    } else if count(&|head| head.in_angles) * 2 > heads.len() {
        Notation::Angle
    } else if most == bnf {
        with_bnf_sign(text)
    } else if most == arrows {
        Notation::Arrow
    } else {
        Notation::Pgen
    }
}

/// Arrow notation and BNF come both with bare punctuation and with quotes and operators.
pub(super) fn dialect(text: &str, notation: Notation) -> Dialect {
    let dialect = Dialect::new(notation, text);
    if !matches!(notation, Notation::Arrow | Notation::Angle) {
        return dialect;
    }
    let repeats_with_dots =
        text.contains("}...") || text.contains("} ...") || text.contains(">...");
    let has_loose_brackets = text.contains("[ <") || text.contains("{ <");
    if notation == Notation::Angle && repeats_with_dots && has_loose_brackets {
        return dialect.of_sql();
    }
    let signs = Signs::of(text, dialect);
    let is_ebnf = match notation {
        Notation::Arrow => {
            signs.literals > 0 && (signs.postfixes > 0 || signs.semicolons == signs.heads)
        }
        _ => signs.literals > 0 || signs.postfixes > 0,
    };
    if is_ebnf && signs.bare_punctuation == 0 { dialect } else { dialect.with_bare_symbols() }
}

/// The text from the start of each line outside comments, and whether that line is indented.
fn line_starts(mut rest: &str) -> impl Iterator<Item = (&str, bool)> {
    std::iter::from_fn(move || {
        let line = Some(rest.trim_start()).filter(|line| !line.is_empty())?;
        let is_indented =
            !rest[..rest.len() - line.len()].rsplit('\n').next().unwrap_or("").is_empty();
        let comment =
            [("(*", "*)"), ("/*", "*/")].into_iter().find(|(open, _)| line.starts_with(open));
        rest =
            line.split_once(comment.map_or("\n", |(_, close)| close)).map_or("", |(_, rest)| rest);
        Some((line, is_indented))
    })
}

/// Whether `line` begins like `name(a, b) =`, as only our notation can.
fn has_parameters(line: &str) -> bool {
    let is_in_list = |c: char| c.is_alphanumeric() || "_-', ".contains(c);
    let name = head::word(line);
    let list = line[name..].trim_start_matches(' ').strip_prefix('(').filter(|_| name > 0);
    let rest = list.and_then(|list| list.trim_start_matches(is_in_list).strip_prefix(')'));
    rest.is_some_and(|rest| rest.trim_start().starts_with('='))
}

/// The heads at the starts of lines, outside comments, each with the rest of the text.
fn heads(text: &str) -> Vec<(Head, &str)> {
    let mut heads = Vec::new();
    for (line, is_indented) in line_starts(text) {
        let Some(mut head) = head::parse(line, ALL_DEFINES, true) else { continue };
        let body = line[head.length..].trim_start();
        let has_words = head.name.contains(' ') && !head.in_angles;
        if head.define == ":" {
            // In our notation, `name: Type =` is a mistaken rule, and an indented `name:` is a label.
            if body.chars().take(80).take_while(|&c| c != '\n').collect::<String>().contains(" = ")
            {
                head.define = "=";
            } else if is_indented
                && heads.iter().take(1).any(|(first, _): &(Head, _)| first.define == "=")
            {
                continue;
            }
        }
        if head.define == "=" || !has_words {
            heads.push((head, body));
        }
    }
    heads
}

fn with_equals(text: &str, heads: &[(Head, &str)]) -> Notation {
    let has_directive = text
        .lines()
        .any(|line| line.trim_start().strip_prefix('%').is_some_and(|rest| head::word(rest) > 0));
    let has_pattern = heads.iter().any(|(_, body)| {
        body.starts_with('/') && !body.starts_with("/*") && !body.starts_with("//")
    });
    if has_pattern || heads.is_empty() || line_starts(text).any(|(line, _)| has_parameters(line)) {
        return Notation::Ll1gen;
    }
    let signs = Signs::of(text, Dialect::new(Notation::Wirth, text));
    let starts_special = heads.iter().any(|(_, body)| body.starts_with('?'));
    let has_long_names =
        heads.iter().filter(|(head, _)| head.name.contains(' ') && !head.in_angles).count() * 2
            > heads.len();
    let is_ended_otherwise =
        signs.dots > signs.semicolons || signs.semicolons == 0 && signs.heads > 2;
    let is_iso = signs.commas > signs.neighbours || starts_special || has_long_names;
    if has_directive && (!is_iso && signs.dots <= signs.semicolons || is_ours(text)) {
        Notation::Ll1gen
    } else if is_iso {
        Notation::Iso
    } else if is_ended_otherwise || signs.ellipses > 0 || signs.leaves_tokens_to_prose() {
        Notation::Wirth
    } else {
        Notation::Ll1gen
    }
}

/// Commas and dots in the patterns of our own notation can look like those of another.
fn is_ours(text: &str) -> bool {
    let mut problems = Vec::new();
    own::read(FileId::default(), text, &HashSet::new(), &mut problems);
    problems.is_empty()
}

fn with_bnf_sign(text: &str) -> Notation {
    let signs = Signs::of(text, Dialect::new(Notation::W3c, text));
    let has_w3c_marks =
        signs.numbered * 2 > signs.heads || signs.classes > 0 || signs.postfixes > 0;
    if signs.literals + signs.classes + signs.postfixes == 0 {
        Notation::Arrow
    } else if has_w3c_marks && signs.classes >= signs.options {
        Notation::W3c
    } else {
        Notation::Bracket
    }
}

/// Counts of what a file holds when it is scanned as some dialect.
#[derive(Default)]
struct Signs {
    heads: usize,
    numbered: usize,
    literals: usize,
    /// `*`, `+` and `?` that touch what is before them and nothing after them.
    postfixes: usize,
    /// What would be an error, unless it is a terminal.
    bare_punctuation: usize,
    /// `[a-z]` and `#x20`
    classes: usize,
    /// `[name]` and `{`
    options: usize,
    commas: usize,
    /// Items with no comma between them, apart from words.
    neighbours: usize,
    semicolons: usize,
    dots: usize,
    /// Ellipses, apart from the `..` of our ranges.
    ellipses: usize,
    rule_names: HashSet<String>,
    /// How often each word without a rule is used.
    undefined: HashMap<String, usize>,
}

impl Signs {
    fn of(text: &str, dialect: Dialect) -> Signs {
        let mut tokens = scan(text, dialect);
        tokens.retain(|token| !matches!(token.kind, Kind::Comment | Kind::Directive));
        let mut signs = Signs::default();
        for token in &tokens {
            if let Kind::Head(head) = &token.kind {
                signs.heads += 1;
                signs.numbered += usize::from(head.numbered);
                signs.rule_names.insert(head.name.clone());
            }
        }
        let first_rule = tokens.iter().position(|token| matches!(token.kind, Kind::Head(_)));
        for index in first_rule.map_or(0..0, |first| first + 1..tokens.len()) {
            signs.count(text, &tokens[index - 1], &tokens[index], tokens.get(index + 1), dialect);
        }
        signs
    }

    fn count(
        &mut self,
        text: &str,
        previous: &Token,
        token: &Token,
        next: Option<&Token>,
        dialect: Dialect,
    ) {
        let written = &text[token.place.clone()];
        let ends_line =
            next.is_none_or(|next| next.starts_line || matches!(next.kind, Kind::Head(_)));
        let touches_item =
            next.is_some_and(|next| next.place.start == token.place.end && starts_item(&next.kind));
        let follows_item = matches!(
            previous.kind,
            Kind::Word(_)
                | Kind::Angled(_)
                | Kind::Literal(_)
                | Kind::Class { .. }
                | Kind::Close(_)
        );
        let both_words = matches!((&previous.kind, &token.kind), (Kind::Word(_), Kind::Word(_)));
        self.neighbours += usize::from(follows_item && starts_item(&token.kind) && !both_words);
        match &token.kind {
            Kind::Literal(_) if written.starts_with('#') => self.classes += 1,
            Kind::Literal(value) => self.literals += usize::from(!value.is_empty()),
            Kind::Class { .. } => {
                let inner = &written[1..written.len() - 1];
                let is_option =
                    class::looks_like_option(inner, |word| self.rule_names.contains(word));
                self.options += usize::from(is_option);
                self.classes += usize::from(!is_option && class::looks_like_class(inner));
            }
            Kind::Open(Repetition::ZeroOrMore) => self.options += 1,
            Kind::Postfix(_)
                if follows_item && previous.place.end == token.place.start && !touches_item =>
            {
                self.postfixes += 1
            }
            Kind::Terminator if ends_line && written == ";" => self.semicolons += 1,
            Kind::Terminator if ends_line => self.dots += 1,
            Kind::Ellipsis => self.ellipses += usize::from(written != ".."),
            Kind::Comma if !dialect.terminated => self.bare_punctuation += 1,
            Kind::Comma => self.commas += 1,
            Kind::Postfix(_) | Kind::Terminator | Kind::Stray | Kind::Minus | Kind::Unclosed(_) => {
                self.bare_punctuation += 1
            }
            Kind::Word(word) if !self.rule_names.contains(word) && word != "ε" => {
                *self.undefined.entry(word.clone()).or_default() += 1
            }
            _ => {}
        }
    }

    /// Whether the file leaves tokens such as `ident` and `number` undefined, as Wirth's grammars
    /// do. With `;` his notation reads like ours, so this decides, unless the names look like
    /// misspellings or the file uses something that only our notation has.
    fn leaves_tokens_to_prose(&self) -> bool {
        let names = || self.rule_names.iter().map(String::as_str);
        self.heads >= 4
            && self.postfixes + self.bare_punctuation == 0
            && (2..=32).contains(&self.undefined.len())
            && self.undefined.values().any(|&uses| uses > 1)
            && !names().chain(self.undefined.keys().map(String::as_str)).any(is_in_capitals)
            && self.undefined.keys().all(|word| spelling::nearest(word, names()).is_none())
    }
}

fn starts_item(kind: &Kind) -> bool {
    matches!(
        kind,
        Kind::Word(_) | Kind::Angled(_) | Kind::Literal(_) | Kind::Class { .. } | Kind::Open(_)
    )
}
