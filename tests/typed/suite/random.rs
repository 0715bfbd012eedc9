//! The straight code of random grammars, held to the general matcher.

use std::collections::{BTreeSet, HashMap};

/// What is known of an element that can be a use of a rule.
pub struct Opened {
    /// From `kind` and `kind_lossy`.
    quick: String,
    matched: String,
    /// The straight code did not give up.
    is_read: bool,
}

type Opener = fn(Element<'_>) -> Option<Opened>;
/// For an element that can be a use of a rule: its subtree and bytes, and its plain data.
type Owner = fn(&Parse<'_>, Element<'_>) -> Option<(String, String)>;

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

macro_rules! owner {
    ($Handle:ident) => {
        |parse, element| {
            let node = $Handle::cast(element)?;
            let data = super::owned::$Handle::from_node(parse, node).ok()?;
            Some((format!("{node:?} {:?}", node.span()), format!("{data:?}")))
        }
    };
}

/// A start rule that is parsed directly, and its data by each of the two ways.
pub struct Direct {
    start: Start,
    direct: fn(&str) -> Option<String>,
    by_tree: fn(&Parse<'_>) -> Option<String>,
}

macro_rules! direct {
    ($Start:ident, $function:path) => {
        super::Direct {
            start: super::Start::$Start,
            direct: |source| {
                let data =
                    ll1gen_runtime::v2::Direct::parse(source, super::lexer::advance, $function);
                data.map(|it| format!("{it:?}"))
            },
            by_tree: |parse| {
                let data = $Start::from_node(parse, super::ast::$Start::root(parse));
                data.ok().filter(|_| parse.errors().is_empty()).map(|it| format!("{it:?}"))
            },
        }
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

/// The sentence with some tokens put in, taken out or replaced.
fn edited(sentence: &str, edit: usize) -> String {
    let at = edit * 7 % (sentence.len() / 2 + 1) * 2;
    let rest = &sentence[(at + edit % 2 * 2).min(sentence.len())..];
    [&sentence[..at], ["? ", "", "a ", "n ", "e d "][edit % 5], rest].concat()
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
            let source = edited(sentence, index);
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

/// Only where the input has an error does the code check each child that it takes.
#[test]
fn a_node_gives_the_same_data_beside_an_error() {
    let mut compared = 0;
    for sample in SAMPLES {
        for sentence in sample.sentences {
            let open = |source: &str| {
                let mut parser = Parser::new().start(sample.start).recovery(Recovery::None);
                let parse = &parser.parse(source);
                let own = |element| ast::OWNERS.iter().filter_map(move |own| own(parse, element));
                HashMap::<_, _>::from_iter(
                    parse.root().descendants().flat_map(Node::children).flat_map(own),
                )
            };
            let (trusted, checked) = (open(sentence), open(&format!("{sentence}?")));
            for (node, data) in trusted.iter().filter(|(node, _)| checked.contains_key(*node)) {
                assert_eq!(*data, checked[node], "{}{sentence}", sample.grammar);
                compared += 1;
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn a_direct_parser_gives_the_data_of_the_tree_and_refuses_all_else() {
    let (mut correct, mut wrong) = (0, 0);
    for Direct { start, direct, by_tree } in owned::DIRECT {
        let sample = SAMPLES.iter().find(|sample| sample.start == *start).unwrap();
        for sentence in sample.sentences {
            let edits = (0..10).map(|edit| edited(sentence, edit));
            for source in edits.chain([format!(" {sentence}"), sentence.replace(' ', "  ")]) {
                let parse = Parser::new().start(*start).recovery(Recovery::None).parse(&source);
                let data = direct(&source);
                assert_eq!(data, by_tree(&parse), "{}{source}", sample.grammar);
                *if data.is_some() { &mut correct } else { &mut wrong } += 1;
            }
        }
    }
    let grammars = owned::DIRECT.len();
    println!("{grammars} grammars, {correct} correct inputs and {wrong} wrong ones");
    assert!(grammars >= 12 && correct > 150 && wrong > 300);
}
