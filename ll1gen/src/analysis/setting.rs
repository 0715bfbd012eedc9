//! Finds the gaps and texts with which a sentence meets its conditions, for samples and examples.

use std::convert::Infallible;

use crate::grammar::{Condition, Sought, Spelling, TokenId};

/// What stands before a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Gap {
    /// Whatever keeps it apart from the token before, on the same line.
    #[default]
    Blank,
    LineBreak,
    Nothing,
}

/// How one token is to be written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Setting<'g> {
    pub gap: Gap,
    pub text: Option<&'g Spelling>,
}

/// A setting for each token, and one for the end. Each condition stands with the index of the token
/// after it. They are met one by one, by a small change that spoils no earlier one; `None` if that fails.
pub(crate) fn settings<'g>(
    tokens: &[TokenId],
    conditions: &[(usize, &'g Condition)],
) -> Option<Vec<Setting<'g>>> {
    /// A condition looks at no more tokens than this, so it can spoil only the last few.
    const NEAR: usize = 18;
    let mut settings = vec![Setting::default(); tokens.len() + 1];
    for (count, &(at, condition)) in conditions.iter().enumerate() {
        let is_met = |settings: &[Setting]| {
            let mut near = conditions[..=count].iter().rev().take_while(|it| it.0 + NEAR > at);
            near.all(|&(at, condition)| holds(tokens, settings, at, condition))
        };
        let texts = Vec::from_iter(condition.facts().into_iter().filter_map(|fact| {
            let Condition::At(offset, Sought { tokens: kinds, text: Some(text) }) = fact else {
                return None;
            };
            let index = at.checked_add_signed((*offset).into())?;
            kinds.contains(*tokens.get(index)?).then_some((index, text))
        }));
        let choices = [&texts[..0]].into_iter().chain(texts.chunks(1)).chain([&texts[..]]);
        let gaps = [settings[at].gap, Gap::LineBreak, Gap::Nothing];
        let mut changes = choices.flat_map(|texts| gaps.map(|gap| (texts, gap)));
        changes.find(|&(texts, gap)| {
            let near = at.saturating_sub(1)..settings.len().min(at + NEAR);
            let before = settings[near.clone()].to_vec();
            settings[at].gap = gap;
            texts.iter().for_each(|&(index, text)| settings[index].text = Some(text));
            is_met(&settings) || {
                settings[near].copy_from_slice(&before);
                false
            }
        })?;
    }
    Some(settings)
}

/// Whether a condition holds before the token with the index `at`.
pub(crate) fn holds(
    tokens: &[TokenId],
    settings: &[Setting],
    at: usize,
    condition: &Condition,
) -> bool {
    let Ok(holds) = condition.evaluate::<Infallible>(&mut |fact, _| {
        Ok(match fact {
            Condition::At(offset, sought) => {
                at.checked_add_signed((*offset).into()).is_some_and(|index| {
                    sought.tokens.contains(tokens.get(index).copied().unwrap_or(TokenId::END))
                        && sought.text.as_ref().is_none_or(|text| {
                            settings.get(index).and_then(|it| it.text) == Some(text)
                        })
                })
            }
            Condition::NewLine => {
                at == 0 || at == tokens.len() || settings[at].gap == Gap::LineBreak
            }
            _ => settings[at].gap == Gap::Nothing,
        })
    });
    holds
}
