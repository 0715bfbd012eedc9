//! Example inputs, with the line breaks, missing blanks and texts that their conditions need.

use crate::analysis::{Element, Sets, settings};
use crate::grammar::{Condition, TokenId};
use crate::lexer::sample::{Sampler, Word};

/// Each condition stands with the index of the token after it. `None` if they cannot all be met.
pub(super) fn meeting<'g>(
    tokens: &[TokenId],
    mut conditions: Vec<(usize, &'g Condition)>,
) -> Option<Vec<Word<'g>>> {
    // A reader could not see trivia after the last token.
    conditions.insert(0, (tokens.len(), &Condition::Adjacent));
    conditions.sort_by_key(|&(at, _)| at);
    let all = tokens.iter().zip(settings(tokens, &conditions)?);
    Some(all.map(|(&token, setting)| Word::new(token, false).set(setting)).collect())
}

/// A shortest sentence of `elements`, unless its conditions cannot be met.
pub(crate) fn shortest_words<'g>(sets: &'g Sets, elements: &[Element]) -> Option<Vec<Word<'g>>> {
    let conditions = match sets.refined {
        Some(_) => sets.shortest.conditions(&sets.bnf, elements)?,
        None => Vec::new(),
    };
    meeting(&Vec::from_iter(sets.shortest.tokens(&sets.bnf, elements)), conditions)
}

pub(super) fn word_texts<'a>(sampler: &'a Sampler, words: &[Word<'a>]) -> Vec<&'a str> {
    words.iter().map(|word| word.text.unwrap_or_else(|| sampler.shortest(word.token))).collect()
}

/// The words on one line, unless a condition asks for more.
pub(crate) fn input_text(sampler: &Sampler, words: &[Word]) -> String {
    match words.iter().any(|word| word.touches || word.begins_line) {
        true => sampler.write(words, |_, token| sampler.shortest(token).to_owned()).text,
        false => sampler.join(&word_texts(sampler, words)),
    }
}
