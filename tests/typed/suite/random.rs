//! The straight code of random grammars, held to the general matcher.

use std::collections::BTreeSet;

/// What is known of an element that can be a use of a rule.
pub struct Opened {
    /// From `kind` and `kind_lossy`.
    quick: String,
    matched: String,
    /// The straight code did not give up.
    is_read: bool,
}

type Opener = fn(Element<'_>) -> Option<Opened>;

macro_rules! opened {
    ($Handle:ident($element:ident), $made:ident, $reader:expr) => {
        $Handle::cast($element).map(|node| super::Opened {
            quick: format!("{:?}", [node.kind(), node.kind_lossy()]),
            matched: format!("{:?}", [node.__match(false), node.__match(true)]),
            is_read: v2::Cursor::read(
                node.0,
                super::Rule::$Handle as u16,
                v2::Made::$made,
                $reader,
            )
            .is_some(),
        })
    };
}

struct Sample {
    start: Start,
    grammar: &'static str,
    sentences: &'static [&'static str],
    /// Where the tokens start that the plain data holds.
    own: fn(&str) -> Result<BTreeSet<usize>, Errors>,
}

macro_rules! sample {
    ($Start:ident, $visit:ident, $grammar:literal, $sentences:expr) => {
        Sample {
            start: Start::$Start,
            grammar: $grammar,
            sentences: &$sentences,
            own: |source| {
                let (data, mut starts) = (owned::$Start::parse(source)?, Starts::default());
                owned::Visit::$visit(&mut starts, &data);
                Ok(starts.0)
            },
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/random.rs"));

#[derive(Default)]
struct Starts(BTreeSet<usize>);

impl owned::Visit<'_> for Starts {
    fn visit_token(&mut self, token: &owned::Token<'_>) {
        assert!(self.0.insert(token.span.start), "{token:?} is in two places");
    }
}

/// Opens each element as each rule that it can be a use of.
fn open_all(sample: &Sample, parse: &Parse<'_>) -> Vec<Opened> {
    let children = parse.root().descendants().flat_map(Node::children);
    let elements = children.chain([Element::Node(parse.root())]);
    let opened =
        elements.flat_map(|element| ast::OPENERS.iter().filter_map(move |open| open(element)));
    let check =
        |it: &Opened| assert_eq!(it.quick, it.matched, "{}{}", sample.grammar, parse.source());
    opened.inspect(check).collect()
}

#[test]
fn sound_nodes_open_as_the_matcher_has_them() {
    let (mut all, mut read) = (0, 0);
    for sample in SAMPLES {
        for source in sample.sentences {
            let opened = open_all(sample, &Parser::new().start(sample.start).parse(source));
            all += opened.len();
            read += opened.iter().filter(|it| it.is_read).count();
        }
    }
    println!("{} grammars, {read} of {all} nodes read by straight code", SAMPLES.len());
    assert!(SAMPLES.len() >= 20 && read > 1000 && read > all * 3 / 4, "{read} of {all}");
}

#[test]
fn broken_nodes_open_as_the_matcher_has_them() {
    let mut damaged = 0;
    for sample in SAMPLES {
        for (index, sentence) in sample.sentences.iter().enumerate() {
            let at = index * 7 % (sentence.len() / 2 + 1) * 2;
            let rest = &sentence[(at + index % 2 * 2).min(sentence.len())..];
            let source =
                [&sentence[..at], ["? ", "", "a ", "n ", "e d "][index % 5], rest].concat();
            for recovery in [Recovery::Repair, Recovery::Panic] {
                let parse = Parser::new().start(sample.start).recovery(recovery).parse(&source);
                damaged += open_all(sample, &parse)
                    .iter()
                    .filter(|it| it.quick.starts_with("[Damaged"))
                    .count();
                crate::navigation::check(&parse);
            }
        }
    }
    assert!(damaged > 200, "{damaged}");
}

#[test]
fn correct_input_gives_plain_data_with_all_its_names() {
    let mut correct = 0;
    for sample in SAMPLES {
        for source in sample.sentences {
            let parse = Parser::new().start(sample.start).parse(source);
            match (sample.own)(source) {
                Ok(starts) => {
                    let mut names = source.match_indices('n');
                    assert!(
                        names.all(|(at, _)| starts.contains(&at)),
                        "{}{source}",
                        sample.grammar
                    );
                    correct += 1;
                }
                Err(errors) => assert_eq!(*errors, *parse.errors(), "{}{source}", sample.grammar),
            }
        }
    }
    assert!(correct > 100, "{correct}");
}
