//! What `%contextual` needs: in each state, how every token stands.

use ll1gen_runtime::for_generator::{ContextTable, Prospect, Verdict, goes_on_as_word};

use super::ModeLexer;
use super::alphabet::Alphabet;
use super::dfa::{DEAD, Dfa, Ending, START, State};
use super::regex::Regexes;
use super::tables::{FREE_TEXT, Tables, printable_targets};
use super::terms::{Term, TermKind};
use crate::grammar::{Grammar, ItemKind, TokenId, TokenSet, for_each_item};

/// See `rt::Contextual` for the fields.
#[derive(Clone, Debug)]
pub(crate) struct Contextual {
    pub free_text: Vec<TokenId>,
    pub sometimes_tight: Vec<TokenId>,
}

impl Contextual {
    pub(super) fn new(grammar: &Grammar, dfa: &Dfa) -> Contextual {
        let reachable = dfa.reachable();
        let is_free = |&token: &TokenId| takes_any_text(dfa, &reachable, START, token);
        let words = dfa.endings.iter().flatten().filter(|it| it.1 == Prospect::MatchesWord);
        let words: TokenSet = words.map(|ending| ending.0).collect();
        Contextual {
            free_text: (0..grammar.first_trivia().0).map(TokenId).filter(is_free).collect(),
            sometimes_tight: used_where(grammar, true).intersection(&words).iter().collect(),
        }
    }
}

impl ModeLexer {
    /// A mode that lexes as this one does in a context, and calls a token deep where it cannot.
    pub fn in_context(&self, context: &ContextTable) -> ModeLexer {
        let ending = |verdict: &Verdict| match *verdict {
            Verdict::Dead | Verdict::Open => Vec::new(),
            Verdict::Token(kind) => vec![(TokenId(kind), Prospect::Matches)],
            Verdict::Word(kind) => vec![(TokenId(kind), Prospect::MatchesWord)],
            Verdict::Unknown | Verdict::Involved => vec![(TokenId::INVALID, Prospect::Deep)],
        };
        let endings = context.verdicts.iter().map(ending).collect();
        let dfa = Dfa { endings, starts: Vec::new(), ..self.dfa.clone() }.minimized();
        ModeLexer {
            tables: Tables::new(&dfa),
            keywords: Vec::new(),
            empty: None,
            conditional: TokenSet::default(),
            whole: dfa.clone(),
            dfa,
        }
    }
}

/// The tokens of the rules that are `%tight`, or of those that are not.
fn used_where(grammar: &Grammar, is_tight: bool) -> TokenSet {
    let mut used = TokenSet::default();
    for rule in grammar.rules.iter().filter(|rule| rule.is_tight == is_tight) {
        for_each_item(&rule.alternatives, &mut |item| {
            if let ItemKind::Token(token) = item.kind {
                used.insert(token);
            }
        });
    }
    used
}

/// The automaton of all `terms`, in which words end at a boundary and reserve their text.
pub(super) fn automaton(
    grammar: &Grammar,
    terms: &[Term],
    regexes: &mut Regexes,
    alphabet: &Alphabet,
) -> Result<Dfa, TokenId> {
    let skips = grammar.first_trivia().index() + 1 < grammar.tokens.len();
    let only_tight = used_where(grammar, true).difference(&used_where(grammar, false));
    let in_context = |term: &Term| {
        let ends_as_word = match &term.kind {
            TermKind::Literal { text, .. } => {
                text.char_indices().last().is_some_and(|(last, _)| goes_on_as_word(&text[last..]))
            }
            kind => *kind == TermKind::Phrase,
        };
        let is_bounded = ends_as_word && skips && !only_tight.contains(term.token);
        Term {
            prospect: if is_bounded { Prospect::MatchesWord } else { Prospect::Matches },
            // An opener that cannot come next must leave the patterns alone.
            kind: if term.kind == TermKind::Opener { TermKind::Pattern } else { term.kind.clone() },
            ..term.clone()
        }
    };
    let mut dfa = Dfa::new(&terms.iter().map(in_context).collect::<Vec<_>>(), regexes, alphabet)?;

    let names = grammar.tokens.iter().flat_map(|token| &token.contextual_words);
    let unreserved: TokenSet = names.copied().collect();
    let reserves =
        |&(token, _): &Ending| grammar[token].is_literal() && !unreserved.contains(token);
    for endings in dfa.endings.iter_mut().filter(|endings| endings.first().is_some_and(reserves)) {
        for (token, prospect) in endings {
            if matches!(prospect, Prospect::Matches | Prospect::MatchesIf(_))
                && grammar.lexing.reserved.contains(*token)
            {
                *prospect = Prospect::Reserved;
            }
        }
    }
    Ok(dfa)
}

/// For each state, its endings and then the tokens that may end further on.
pub(super) fn prospects(dfa: &Dfa) -> Vec<Vec<Ending>> {
    let reachable = dfa.reachable();
    let of_state = |state: State| {
        let endings = &dfa.endings[usize::from(state)];
        let ending: TokenSet = endings.iter().map(|ending| ending.0).collect();
        let later = reachable[usize::from(state)].difference(&ending);
        let prospect = |token| match takes_any_text(dfa, &reachable, state, token) {
            true => (token, Prospect::InBody),
            false => (token, Prospect::Later),
        };
        endings
            .iter()
            .copied()
            .chain(later.iter().filter(|_| state != START).map(prospect))
            .collect()
    };
    dfa.states().map(of_state).collect()
}

fn takes_any_text(dfa: &Dfa, reachable: &[TokenSet], state: State, token: TokenId) -> bool {
    let goes_on =
        |&target: &State| target != DEAD && reachable[usize::from(target)].contains(token);
    printable_targets(dfa, state).filter(goes_on).count() >= FREE_TEXT
}
