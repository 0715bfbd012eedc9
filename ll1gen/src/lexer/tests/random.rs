//! Seeded random lexers, and texts for them.

use std::sync::Arc;

use super::{Language, load};
use crate::grammar::{Pattern, TokenKind};
use crate::lexer::Lexer;

/// Characters and classes with which no token has a body, so that none is ever broken.
pub(super) const NARROW: &[&str] = &["a", "b", "-", "é", "[ab]", "[aA]", "[bé-ü]", "[-abA]"];

pub(crate) struct Random {
    seed: u64,
    /// What patterns are made of.
    atoms: &'static [&'static str],
}

impl Random {
    pub fn below(&mut self, n: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.seed >> 33) as usize % n
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    pub fn text(&mut self, max: usize) -> String {
        (0..=self.below(max))
            .map(|_| self.pick(&["a", "a", "a", "b", "b", "A", "-", "é", "É"]))
            .collect()
    }

    fn regex(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.pick(self.atoms).into();
        }
        let (left, right) = (self.regex(depth - 1), self.regex(depth - 1));
        match self.below(4) {
            0 => format!("({left}|{right})"),
            1 => format!("({left}){}{right}", self.pick(&["*", "?", "{2}", "{0,2}"])),
            2 => format!("{left}({right}){}", self.pick(&["*", "+", "?", "{2,}"])),
            _ => left,
        }
    }

    /// Some of the named tokens have another one taken out of them.
    fn language(&mut self) -> Option<Language> {
        let literals: Vec<String> =
            (0..[3, 40][self.below(2)]).map(|_| format!("{:?} ", self.text(5))).collect();
        let text = format!(
            "%skip SP\n%ignore_case {}\ns = T1 T2 T3 {} ; T1 = /{}/ ; T2 = /{}/ ; T3 = /{}/ ; SP = / / ;",
            literals[0],
            literals.concat(),
            self.regex(2),
            self.regex(3),
            self.regex(3),
        );
        let mut grammar = load(&text)?;
        for token in grammar.tokens.iter_mut().filter(|token| token.name.starts_with('T')) {
            if let (TokenKind::Pattern(pattern), 0) = (&mut token.kind, self.below(3)) {
                let excluded = Pattern::Regex(regex_syntax::parse(&self.regex(2)).unwrap());
                *pattern = Arc::new(Pattern::Except(pattern.clone(), Arc::new(excluded)));
            }
        }
        let lexer = Lexer::new(&grammar, &mut Vec::new())?;
        Some(Language { grammar, lexer })
    }
}

pub(crate) fn for_languages(
    atoms: &'static [&'static str],
    mut test: impl FnMut(&Language, &mut Random),
) {
    let mut random = Random { seed: 1, atoms };
    let mut tested = 0;
    for _ in 0..120 {
        if let Some(language) = random.language() {
            test(&language, &mut random);
            tested += 1;
        }
    }
    assert!(tested > 25, "only {tested} of the grammars were valid");
}
