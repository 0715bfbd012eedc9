//! Tries whether the loss of a line end changes what a sentence means.

use std::ops::Range;

use ll1gen_runtime::{Dynamic, Parse, Parser, Recovery};

use crate::analysis::{Contexts, Element, RowId};
use crate::commands::sample::draw::{Drawer, Route};
use crate::commands::sample::joints::Joints;
use crate::grammar::Newline;
use crate::lexer::printable;
use crate::lexer::sample::Sampler;
use crate::pipeline::Compiled;

/// How many sentences are tried for one grammar.
const MAX_TRIALS: usize = 2000;
/// A longer example would help no one.
const MAX_WORDS: usize = 60;

pub(super) struct Trials<'a> {
    pub compiled: &'a Compiled,
    pub newline: &'a Newline,
    pub joints: Joints<'a>,
    drawer: Drawer<'a>,
    parser: Parser<'a, Dynamic>,
    trials_left: usize,
}

/// Each node, by its rule and by its number of tokens.
type Shape = Vec<(u16, usize)>;

/// A sentence in which a line break stands for a line end that the rules take.
pub(super) struct Example {
    pub text: String,
    pub line_end: Range<usize>,
    start: usize,
    /// The line end stands beside other tokens in its alternative, and not in a mere `[ NL ]`. Its
    /// loss then matters even if all nodes stay as they are.
    counts_line_ends: bool,
    shape: Shape,
}

impl<'a> Trials<'a> {
    pub fn new(compiled: &'a Compiled, newline: &'a Newline) -> Trials<'a> {
        let Compiled { grammar, sets, .. } = compiled;
        Trials {
            compiled,
            newline,
            joints: Joints::new(sets, Contexts::around(sets, &grammar.starts)),
            drawer: Drawer::new(grammar, sets, grammar.starts[0].into(), 0),
            parser: compiled.parser().recovery(Recovery::None),
            trials_left: MAX_TRIALS,
        }
    }

    /// A sentence along a route that leads to a line end, with up to `spare` needless tokens.
    pub fn example(&mut self, sampler: &Sampler, route: &Route, spare: u64) -> Option<Example> {
        self.trials_left = self.trials_left.checked_sub(1)?;
        let row = route.steps[0].row;
        let start = self.compiled.grammar.starts.iter().position(|&it| RowId::from(it) == row)?;
        let derivation = self.drawer.derive(row, route, spare);
        let words = Some(&derivation.words).filter(|words| words.len() <= MAX_WORDS)?;
        let sentence = sampler.write(words, |speller, token| speller.shortest(token).to_owned());
        let line_end = sentence.spans.get(*derivation.on_route.first()?)?.clone();
        sentence.text[line_end.clone()].contains(['\n', '\r']).then_some(())?;
        let counts_line_ends = self.stands_beside_others(route);
        let tokens = words.iter().map(|word| word.token.0).zip(sentence.spans);
        let shape = self.shape(
            &self.parser.clone().start(start).parse_tokens(&sentence.text, tokens),
            counts_line_ends,
        )?;
        Some(Example { text: sentence.text, line_end, start, counts_line_ends, shape })
    }

    /// Whether the lexer makes a line end of the example's line break.
    pub fn keeps_line_end(&self, example: &Example) -> bool {
        let tokens = self.parser.clone().start(example.start).tokenize(&example.text);
        tokens.contains(&(self.newline.seen_as.0, example.line_end.clone()))
    }

    /// Says what becomes of `text`, unless it has the tree that the example is meant to have.
    pub fn mishap(&self, example: &Example, text: &str) -> Option<String> {
        let parse = self.parser.clone().start(example.start).parse(text);
        let outcome = match self.shape(&parse, example.counts_line_ends) {
            None => "is refused",
            Some(shape) if shape != example.shape => "is read as if it were one line",
            Some(_) => return None,
        };
        Some(format!("for example, `{}` {outcome}", printable(text.trim_end())))
    }

    fn stands_beside_others(&self, route: &Route) -> bool {
        let (sets, line_end) = (&self.compiled.sets, self.newline.seen_as);
        let is_other =
            |&it: &Element| sets.first_of_elements(&[it]).0.iter().any(|it| it != line_end);
        let place = route.steps.iter().find(|&&at| sets.bnf[at].token().is_some());
        place.is_some_and(|&at| sets.bnf.production(at).elements.iter().any(is_other))
    }

    fn shape(&self, parse: &Parse<'_, Dynamic>, counts_line_ends: bool) -> Option<Shape> {
        let nodes = parse.root().descendants().map(|node| {
            let tokens = node.tokens().filter(|token| !token.is_trivia());
            let counted =
                tokens.filter(|it| counts_line_ends || it.kind() != self.newline.seen_as.0);
            (node.rule(), counted.count())
        });
        parse.errors().is_empty().then(|| nodes.filter(|node| node.1 > 0).collect())
    }
}
