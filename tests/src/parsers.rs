//! The parsers that `build.rs` generates, each beside the interpreter for the same grammar.

use ll1gen_runtime::Recovery;
use test_support::random::RandomGrammar;
use test_support::{Outcome, in_repository};

struct Generated {
    name: &'static str,
    /// From the folder of this package.
    grammar: &'static str,
    parse: fn(&str, Recovery) -> Outcome,
    validate: fn(&str, Recovery) -> Vec<String>,
}

/// The name of a generated module, and the grammar that it was generated from.
pub type RandomParser = (&'static str, fn() -> RandomGrammar);

macro_rules! generated {
    ($name:ident, $grammar:literal) => {
        Generated {
            name: stringify!($name),
            grammar: $grammar,
            parse: |source, mode| Outcome::of(&$name::Parser::new().recovery(mode).parse(source)),
            validate: |source, mode| {
                let errors = $name::Parser::new().recovery(mode).validate(source);
                errors.iter().map(ToString::to_string).collect()
            },
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/parsers.rs"));

/// The generated parser and the interpreter for one grammar.
pub struct BothBackEnds {
    generated: &'static Generated,
    pub grammar: ll1gen::Grammar,
}

impl BothBackEnds {
    /// By the name of the generated module.
    pub fn new(name: &str) -> BothBackEnds {
        let generated = ALL.iter().find(|generated| generated.name == name).expect(name);
        let path = in_repository("tests").join(generated.grammar);
        BothBackEnds { generated, grammar: ll1gen::Grammar::from_file(path).unwrap() }
    }

    pub fn parse(&self, source: &str) -> Outcome {
        self.parse_with(source, Recovery::Repair)
    }

    /// Asserts that both back ends and validation agree.
    pub fn parse_with(&self, source: &str, recovery: Recovery) -> Outcome {
        let generated = (self.generated.parse)(source, recovery);
        let interpreted = Outcome::of(&self.grammar.parser().recovery(recovery).parse(source));
        assert_eq!(generated, interpreted, "{source:?} with {recovery:?}");
        assert_eq!((self.generated.validate)(source, recovery), generated.errors, "{source:?}");
        generated
    }
}
