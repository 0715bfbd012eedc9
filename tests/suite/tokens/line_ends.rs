//! The clauses of `%newline`, against a slow reading that looks at each line break by itself.

use ll1gen_runtime::Recovery;
use ll1gen_tests::parsers::BothBackEnds;
use test_support::random::{Rng, seeds};

use super::{grammar, show};

const TOKENS: [&str; 8] = ["a", ".", "else", "(", ")", "{", "}", ";"];
const TRIVIA: [&str; 7] = ["\n", "\n", "\r\n", "<c>", "<c\n>", "#c\n", "\\\n"];
const DEFINITIONS: &str = r"%skip WS BLOCK NOTE JOINER
NAME = /[a-z]+/ ; NL = /\r?\n/ ; WS = / +/ ;
BLOCK = /(?s)<.*?>/ ; NOTE = /#[^\n]*\n/ ; JOINER = /\\\n/ ;";
/// Stands for a line end among the texts of tokens.
const LINE_END: &str = "¶";

/// The arguments of each clause, by their texts.
struct Clauses {
    after: Vec<&'static str>,
    not_before: Vec<&'static str>,
    outside: Vec<[&'static str; 2]>,
    inside: Vec<[&'static str; 2]>,
    also: Vec<&'static str>,
}

impl Clauses {
    fn random(rng: &mut Rng) -> Clauses {
        let mut pairs = vec![["(", ")"], ["{", "}"]];
        pairs.rotate_left(rng.below(2));
        pairs.truncate([0, 1, 2, 2, 2][rng.below(5)]);
        let inside = pairs.split_off(pairs.len().min([1, 1, 2][rng.below(3)]));
        let mut some = |all: &[&'static str]| -> Vec<_> {
            let is_used = rng.below(4) > 0;
            all.iter().copied().filter(|_| is_used && rng.below(2) == 0).collect()
        };
        let (after, not_before) = (some(&TOKENS), some(&TOKENS));
        Clauses {
            after,
            not_before,
            outside: pairs,
            inside,
            also: some(&["<c\n>", "#c\n", "\\\n"]),
        }
    }

    fn written(&self) -> String {
        let name = |text: &&str| match *text {
            "a" => " NAME".to_owned(),
            "<c\n>" => " BLOCK".to_owned(),
            "#c\n" => " NOTE".to_owned(),
            "\\\n" => " JOINER".to_owned(),
            literal => format!(" '{literal}'"),
        };
        let clauses = [
            (" after", &self.after),
            (" not before", &self.not_before),
            (" outside", &self.outside.concat()),
            (" inside", &self.inside.concat()),
            (" also", &self.also),
        ];
        let used = clauses.iter().filter(|clause| !clause.1.is_empty());
        used.map(|(head, texts)| head.to_string() + &String::from_iter(texts.iter().map(name)))
            .collect()
    }

    /// Whether the innermost pair that these pieces leave open is one of `outside`.
    fn is_outside(&self, pieces: &[&str]) -> bool {
        let mut open: Vec<&[&str; 2]> = Vec::new();
        for piece in pieces {
            open.pop_if(|pair| pair[1] == *piece);
            open.extend(self.outside.iter().chain(&self.inside).find(|pair| pair[0] == *piece));
        }
        open.last().is_some_and(|pair| self.outside.contains(pair))
    }

    /// The tokens of the pieces, with their line ends.
    fn tokens<'p>(&self, pieces: &[&'p str]) -> Vec<&'p str> {
        let mut tokens = Vec::new();
        for at in 0..=pieces.len() {
            let is_break =
                pieces.get(at).is_none_or(|it| it.trim().is_empty() || self.also.contains(it));
            let last = tokens.last().filter(|&&last| last != LINE_END);
            let next = pieces[at..].iter().find(|piece| TOKENS.contains(piece));
            if is_break
                && last.is_some_and(|last| self.after.is_empty() || self.after.contains(last))
                && next.is_none_or(|next| !self.not_before.contains(next))
                && !self.is_outside(&pieces[..at])
            {
                tokens.push(LINE_END);
            }
            tokens.extend(pieces.get(at).filter(|piece| TOKENS.contains(piece)));
        }
        tokens
    }
}

fn random_pieces(rng: &mut Rng) -> Vec<&'static str> {
    let count = rng.below(24);
    let piece = |_| if rng.below(2) == 0 { *rng.pick(&TOKENS) } else { *rng.pick(&TRIVIA) };
    (0..count).map(piece).collect()
}

/// The tokens in the tree of `source`, which need not be a sentence.
fn lexed<'s>(grammar: &ll1gen::Grammar, source: &'s str) -> Vec<&'s str> {
    let parse = grammar.parser().recovery(Recovery::None).parse(source);
    test_support::verify(&parse);
    let tokens = parse.root().tokens().filter(|token| !token.is_trivia());
    let texts = tokens.map(|token| &source[token.span()]);
    texts.map(|text| if text.trim().is_empty() { LINE_END } else { text }).collect()
}

#[test]
fn the_interpreter_agrees_with_the_slow_reading() {
    const LEXERS: [&str; 3] = ["", "%contextual", "%on '{' push default\n%on '}' pop"];
    for seed in seeds(90) {
        let rng = &mut Rng(seed);
        let (clauses, lexer) = (Clauses::random(rng), rng.pick(&LEXERS));
        let (seen_as, line_end) = *rng.pick(&[("", "| NL"), (" as ';'", "")]);
        let definition = format!(
            "{lexer}\n%newline NL{seen_as}{}\n\
             all = {{ NAME | '.' | 'else' | '(' | ')' | '{{' | '}}' | ';' {line_end} }} ;\n{DEFINITIONS}",
            clauses.written(),
        );
        let grammar = grammar(&definition);
        for _ in 0..40 {
            let pieces = random_pieces(rng);
            let source = pieces.join(" ");
            assert_eq!(
                lexed(&grammar, &source),
                clauses.tokens(&pieces),
                "{source:?} with\n{definition}"
            );
        }
    }
}

#[test]
fn both_back_ends_agree_with_the_slow_reading() {
    let clauses = Clauses {
        after: vec!["a", ")", "}"],
        not_before: vec![".", "else"],
        outside: vec![["(", ")"]],
        inside: vec![["{", "}"]],
        also: vec!["<c\n>", "#c\n"],
    };
    let (parsers, mut accepted) = (BothBackEnds::new("tokens_lines"), 0);
    for seed in seeds(400) {
        let (rng, mut pieces) = (&mut Rng(seed), Vec::new());
        let sentence =
            *rng.pick(&["a . a ( a ) else a", "a ( { a \n a ( a . a ) } . a )", "{ a } \n a"]);
        for token in sentence.split(' ') {
            pieces.push(if rng.below(30) == 0 { *rng.pick(&TOKENS) } else { token });
            pieces.extend((0..[0, 0, 0, 1, 3][rng.below(5)]).map(|_| *rng.pick(&TRIVIA)));
        }
        let (source, tokens) = (pieces.join(" "), clauses.tokens(&pieces));
        let mode = [Recovery::None, Recovery::Panic, Recovery::Repair][seed as usize % 3];
        let is_accepted = parsers.parse_with(&source, mode).errors.is_empty();
        let on_one_line = tokens.join(" ").replace(LINE_END, ";");
        assert_eq!(
            is_accepted,
            parsers.grammar.parser().validate(&on_one_line).is_empty(),
            "{source:?}"
        );
        if is_accepted {
            assert_eq!(lexed(&parsers.grammar, &source), tokens, "{source:?}");
            accepted += 1;
        }
    }
    assert!(accepted > 50 && accepted < seeds(400).count(), "{accepted}");
}

#[test]
fn recovery_ends_on_any_text() {
    let parsers = BothBackEnds::new("tokens_lines");
    for seed in seeds(150) {
        let source = random_pieces(&mut Rng(seed)).concat();
        parsers.parse_with(&source, [Recovery::Repair, Recovery::Panic][seed as usize % 2]);
    }
}

/// This would not end if each line break looked for the next token by itself.
#[test]
fn many_blank_lines_and_comments_are_read_ahead_once() {
    let parsers = BothBackEnds::new("tokens_lines");
    let gap = "\n#c\n<c\n>".repeat(30_000);
    assert!(parsers.parse(&format!("a{gap}.a{gap}a{gap}")).errors.is_empty());
}

#[test]
fn a_line_that_goes_on_has_no_margin_and_a_block_in_brackets_has_one() {
    let grammar = grammar(&format!(
        "%newline NL not before '.' outside '(' ')' inside '{{' '}}' also NOTE\n%indent IN OUT\n\
         block = {{ chain NL [ IN block OUT ] }} ;\n\
         chain = NAME {{ '.' NAME | '(' '{{' NL IN block OUT '}}' ')' }} ;\n{DEFINITIONS}"
    ));
    let tokens = |source| show(&grammar, source).replace("NAME", "").replace(['‹', '›', '\n'], "");
    assert_eq!(tokens("a\n    .b\n  c\n.d\ne"), "a . b NL IN c . d NL OUT e NL");
    assert_eq!(tokens("a #c\n  b #c\nc"), "a NL IN b NL OUT c NL");
    assert_eq!(tokens("a(\n     {\n  b\n}\n )"), "a ( { NL IN b NL OUT } ) NL");
}

#[test]
fn in_context_a_line_goes_on_only_with_a_token_that_can_come() {
    let grammar = grammar(&format!(
        "%contextual\n%newline NL not before 'else'\n\
         file = {{ ( NAME | '?' NAME [ 'else' NAME ] ) NL }} ;\n{DEFINITIONS}"
    ));
    assert_eq!(lexed(&grammar, "? a\nelse b"), ["?", "a", "else", "b", LINE_END]);
    assert_eq!(show(&grammar, "a\nelse"), "NAME‹a› NL‹\n› NAME‹else› NL‹›");
}
