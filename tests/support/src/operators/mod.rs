//! Random operator grammars, and the trees that docs/conflicts.md gives them. None of it uses
//! ll1gen's code.

mod draw;
mod oracle;

use std::fmt;

/// One rule `e` of operators over the atoms `x` and `( e )`. Every token is one character, and
/// nothing is skipped.
#[derive(Debug)]
pub struct OperatorGrammar {
    /// The lines of precedence, the loosest first.
    levels: Vec<Fixity>,
    operators: Vec<Operator>,
    has_lookahead: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug)]
struct Operator {
    /// An index into the levels.
    level: usize,
    parts: Vec<Part>,
    /// What may follow the parts, in an option.
    optional: Vec<Part>,
    rank: Rank,
    spelling: Spelling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Token(char),
    Operand,
}

/// How its line of precedence names an operator.
#[derive(Clone, Debug)]
enum Rank {
    ByTokens(Vec<char>),
    ByLabel,
}

/// Where an operator stands in the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Spelling {
    /// `e = e "a" e`
    Plain,
    /// `e = r1 ; r1 = e "a" e`
    OwnRule,
    /// `e = e ( "a" | "b" ) e`, with all others of its shape that are spelt so.
    TokenInGroup,
    /// `e = e infix e ; infix = "a" | "b"`, likewise.
    TokenInRule,
}

impl Operator {
    fn first_token(&self) -> Option<char> {
        self.parts.iter().find_map(|part| match part {
            Part::Token(token) => Some(*token),
            Part::Operand => None,
        })
    }

    /// The name of its shape, if it has one token and its operands stand beside that.
    fn shape(&self) -> Option<&'static str> {
        match self.parts[..] {
            [Part::Operand, Part::Token(_), Part::Operand] => Some("infix"),
            [Part::Token(_), Part::Operand] => Some("prefix"),
            [Part::Operand, Part::Token(_)] => Some("postfix"),
            _ => None,
        }
    }
}

/// In ll1gen's notation.
impl fmt::Display for OperatorGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_directives(f)?;
        let mut alternatives = vec![r#""x""#.to_owned(), r#""(" e ")""#.to_owned()];
        let mut rules = Vec::new();
        for (number, operator) in self.operators.iter().enumerate() {
            let mut text = parts_text(&operator.parts);
            if !operator.optional.is_empty() {
                text += &format!(" [ {} ]", parts_text(&operator.optional));
            }
            if let Rank::ByLabel = operator.rank {
                text += &format!(" #L{number}");
            }
            let is_alike =
                |it: &&Operator| (it.spelling, it.shape()) == (operator.spelling, operator.shape());
            let alike = self.operators.iter().filter(is_alike).filter_map(Operator::first_token);
            let tokens = Vec::from_iter(alike.map(quoted)).join(" | ");
            let with =
                |tokens: &str| text.replace(&quoted(operator.first_token().unwrap()), tokens);
            match operator.spelling {
                Spelling::Plain => alternatives.push(text),
                Spelling::OwnRule => {
                    alternatives.push(format!("r{number}"));
                    rules.push(format!("r{number} = {text} ;"));
                }
                _ if self.operators[..number].iter().any(|it| is_alike(&it)) => {}
                Spelling::TokenInGroup => alternatives.push(with(&format!("( {tokens} )"))),
                Spelling::TokenInRule => {
                    let name = operator.shape().unwrap();
                    alternatives.push(with(name));
                    rules.push(format!("{name} = {tokens} ;"));
                }
            }
        }
        writeln!(f, "e = {} ;\n{}", alternatives.join("\n  | "), rules.join("\n"))
    }
}

impl OperatorGrammar {
    fn write_directives(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.has_lookahead {
            writeln!(f, "%lookahead")?;
        }
        for (level, fixity) in self.levels.iter().enumerate() {
            write!(f, "%{}", format!("{fixity:?}").to_lowercase())?;
            for (number, operator) in self.operators.iter().enumerate() {
                match &operator.rank {
                    _ if operator.level != level => {}
                    Rank::ByLabel => write!(f, " #L{number}")?,
                    Rank::ByTokens(all) => all.iter().try_for_each(|it| write!(f, " \"{it}\""))?,
                }
            }
            writeln!(f)?;
        }
        let mut options = self.operators.iter().filter_map(|operator| operator.optional.get(..1));
        options.try_for_each(|token| writeln!(f, "%greedy {}", parts_text(token)))
    }
}

fn parts_text(parts: &[Part]) -> String {
    let text = |part: &Part| match part {
        Part::Token(token) => quoted(*token),
        Part::Operand => "e".to_owned(),
    };
    Vec::from_iter(parts.iter().map(text)).join(" ")
}

fn quoted(token: char) -> String {
    format!("\"{token}\"")
}
