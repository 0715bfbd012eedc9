//! Chooses the trivia round tokens with conditions, such as the line break that `^` asks for.

use ll1gen_runtime::for_generator::{Place, Prospect};

use super::{Sampler, Sentence, Speller, Word};
use crate::grammar::TokenId;
use crate::lexer::LookAroundTables;

impl Sampler<'_> {
    /// `sentence` with other separators round each of its `words` whose conditions then hold.
    pub fn respaced(&self, words: &[Word], sentence: Sentence) -> Sentence {
        let Some(tables) = &self.lexer.look_around else { return sentence };
        let Sentence { text, spans } = &sentence;
        let texts: Vec<_> = spans.iter().map(|span| &text[span.clone()]).collect();
        let ends = [0].into_iter().chain(spans.iter().map(|span| span.end));
        let starts = spans.iter().map(|span| span.start).chain([text.len()]);
        let mut gaps: Vec<_> = ends.zip(starts).map(|(end, start)| &text[end..start]).collect();

        for (index, word) in words.iter().enumerate() {
            let has_token = |mode: &&Speller| mode.conditional.contains(word.token);
            let Some(speller) = self.modes.iter().find(has_token) else { continue };
            let choices = |gap: usize| {
                let is_free = speller.separators.iter().any(|separator| separator == gaps[gap])
                    && words.get(gap).is_none_or(|next| !next.touches && !next.begins_line);
                let others = speller.separators.iter().filter(move |_| is_free);
                [gaps[gap]].into_iter().chain(others.map(String::as_str))
            };
            let last = index.checked_sub(1);
            let fits = |&(left, right): &(&str, &str)| {
                let before = last.map_or("", |last| texts[last]).to_owned() + left;
                let after = right.to_owned() + texts.get(index + 1).unwrap_or(&"");
                let last = last.map_or(TokenId::END, |last| words[last].token);
                speller.matches(tables, word.token, last, [&before, texts[index], &after])
            };
            let pairs = |left| choices(index + 1).map(move |right| (left, right));
            let found = choices(index).flat_map(pairs).find(fits);
            (gaps[index], gaps[index + 1]) = found.unwrap_or((gaps[index], gaps[index + 1]));
        }

        let mut spaced = Sentence { text: gaps[0].into(), spans: Vec::new() };
        for (text, gap) in texts.iter().zip(&gaps[1..]) {
            spaced.spans.push(spaced.text.len()..spaced.text.len() + text.len());
            spaced.text.extend([*text, gap]);
        }
        spaced
    }
}

impl Speller<'_> {
    /// Whether `token` matches just the middle one of three texts, after the token `last`.
    fn matches(
        &self,
        tables: &LookAroundTables,
        token: TokenId,
        last: TokenId,
        [before, text, after]: [&str; 3],
    ) -> bool {
        let look_around = tables.to_runtime();
        let place = Place { before, after: text, last: look_around.group(last.0) };
        let start = self.dfa.starts[look_around.start(place)];
        let holds = |state, rest: &str| {
            self.dfa.endings[usize::from(state)].iter().any(|&(other, prospect)| match prospect {
                _ if other != token => false,
                Prospect::MatchesIf(it) => look_around.holds(it, Place::before(rest)),
                _ => prospect == Prospect::Matches,
            })
        };
        let mut state = text.chars().fold(start, |state, c| self.dfa.step(state, c));
        holds(state, after)
            && after.char_indices().all(|(at, c)| {
                state = self.dfa.step(state, c);
                !holds(state, &after[at + c.len_utf8()..])
            })
    }
}
