//! Conditions: tests that take no text, such as `@same_line` and `!( "{" )`.

use super::TokenSet;

/// A formula over facts about one place between two tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// The token at this offset is the one sought. The next token has the offset 0.
    At(i8, Sought),
    NewLine,
    Adjacent,
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sought {
    /// With a `text`, these are the tokens that can have it.
    pub tokens: TokenSet,
    pub text: Option<Spelling>,
}

/// A literal in a condition that is no token of the grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Spelling {
    pub text: String,
    pub ignores_case: bool,
}

impl From<TokenSet> for Sought {
    fn from(tokens: TokenSet) -> Sought {
        Sought { tokens, text: None }
    }
}

impl Condition {
    pub const TRUE: Condition = Condition::All(Vec::new());
    pub const FALSE: Condition = Condition::Any(Vec::new());
    /// The offset of the token that `@after` asks for.
    pub const LAST: i8 = -1;

    pub fn all(mut parts: Vec<Condition>) -> Condition {
        parts.retain(|part| *part != Condition::TRUE);
        let is_denied = |part: &Condition| matches!(part, Condition::Not(it) if parts.contains(it));
        match parts.len() {
            _ if parts.contains(&Condition::FALSE) || parts.iter().any(is_denied) => {
                Condition::FALSE
            }
            1 => parts.remove(0),
            _ => Condition::All(parts),
        }
    }

    pub fn any(mut parts: Vec<Condition>) -> Condition {
        parts.retain(|part| *part != Condition::FALSE);
        match parts.len() {
            _ if parts.contains(&Condition::TRUE) => Condition::TRUE,
            1 => parts.remove(0),
            _ => Condition::Any(parts),
        }
    }

    pub fn negated(self) -> Condition {
        match self {
            Condition::Not(inner) => *inner,
            Condition::All(parts) if parts.is_empty() => Condition::FALSE,
            Condition::Any(parts) if parts.is_empty() => Condition::TRUE,
            other => Condition::Not(Box::new(other)),
        }
    }

    /// The tokens from the offset `from` on match one of the sequences.
    pub fn matching(from: i8, sequences: Vec<Vec<Sought>>) -> Condition {
        let at = |(offset, sought)| Condition::At(offset, sought);
        let all = |sequence: Vec<Sought>| Condition::all((from..).zip(sequence).map(at).collect());
        Condition::any(sequences.into_iter().map(all).collect())
    }

    /// The reverse of `matching`; `None` for any other formula.
    pub fn sequences(&self, from: i8) -> Option<Vec<Vec<&Sought>>> {
        let choices =
            if let Condition::Any(parts) = self { parts } else { std::slice::from_ref(self) };
        let mut sequences = Vec::new();
        for choice in choices {
            let parts = if let Condition::All(parts) = choice {
                parts
            } else {
                std::slice::from_ref(choice)
            };
            let mut sequence = Vec::new();
            for (place, part) in (from..).zip(parts) {
                let Condition::At(offset, sought) = part else { return None };
                let is_in_place = *offset == place && (from == 0 || place == from);
                sequence.push(is_in_place.then_some(sought)?);
            }
            sequences.push(sequence);
        }
        Some(sequences).filter(|all| !all.is_empty() && !all.contains(&Vec::new()))
    }

    /// The facts that it is made of.
    pub fn facts(&self) -> Vec<&Condition> {
        match self {
            Condition::Not(inner) => inner.facts(),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().flat_map(Condition::facts).collect()
            }
            fact => vec![fact],
        }
    }

    /// How many of the next tokens it looks at.
    pub fn reach(&self) -> usize {
        let reach = |fact| if let &Condition::At(offset, _) = fact { offset + 1 } else { 1 };
        self.facts().into_iter().map(reach).max().unwrap_or(0) as usize
    }

    /// Whether it holds. `fact` answers for each fact that matters, or else stops with an error. It
    /// is also told which answer would help the whole to hold.
    pub fn evaluate<E>(
        &self,
        fact: &mut dyn FnMut(&Condition, bool) -> Result<bool, E>,
    ) -> Result<bool, E> {
        self.has_value(true, fact)
    }

    fn has_value<E>(
        &self,
        value: bool,
        fact: &mut dyn FnMut(&Condition, bool) -> Result<bool, E>,
    ) -> Result<bool, E> {
        let (parts, needs_all) = match self {
            Condition::Not(inner) => return inner.has_value(!value, fact),
            Condition::All(parts) => (parts, value),
            Condition::Any(parts) => (parts, !value),
            _ => return Ok(fact(self, value)? == value),
        };
        for part in parts {
            if part.has_value(value, fact)? != needs_all {
                return Ok(!needs_all);
            }
        }
        Ok(needs_all)
    }
}
