//! Numbers the tokens: in the order of their first use, and the skipped ones last.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

use super::definitions::DefinitionId;
use super::{Resolver, matcher};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Pattern, Token, TokenId, TokenKind, case};
use crate::notation::directive::Directives;
use crate::notation::syntax::{Word, is_phrase};
use crate::source::Span;

/// What is skipped by default around a published grammar.
const WHITE_SPACE: [char; 6] = [' ', '\t', '\n', '\r', '\u{c}', '\u{a0}'];

/// What makes two mentions the same token.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Key {
    Named(DefinitionId),
    /// A literal, with its case folded if that is ignored.
    Literal {
        text: String,
        ignore_case: bool,
    },
    StandIn(String),
    /// A class of `%characters`, by its first character.
    Characters(char),
    /// What the token of `%newline` is where it ends no line.
    SkippedNewline,
}

pub(super) struct TokenTable {
    pub list: Vec<Token>,
    ids: HashMap<Key, TokenId>,
    /// `None` if all literals ignore case.
    ignore_case: Option<HashSet<String>>,
    match_case: HashSet<String>,
    /// From each further spelling to its literal.
    aliases: HashMap<Key, String>,
    skipped: HashMap<Key, Span>,
    /// The literals that are parts of named tokens.
    pub in_patterns: HashSet<Key>,
    /// Where the tokens that the grammar does not mention are said to be.
    nowhere: Span,
}

impl TokenTable {
    pub fn new(directives: &Directives, nowhere: Span) -> TokenTable {
        let literals = |words: &[Word]| -> Vec<String> {
            words.iter().filter(|word| word.quoted).map(|word| word.text.clone()).collect()
        };
        let listed = literals(&directives.ignore_case).into_iter().map(|text| case::key(&text));
        let mut table = TokenTable {
            list: vec![
                token("End", TokenKind::End, nowhere),
                token("Invalid", TokenKind::Invalid, nowhere),
            ],
            ids: HashMap::new(),
            ignore_case: (!directives.ignore_all_case).then(|| listed.collect()),
            match_case: literals(&directives.match_case).into_iter().collect(),
            aliases: HashMap::new(),
            skipped: HashMap::new(),
            in_patterns: HashSet::new(),
            nowhere,
        };
        for (literal, alias) in &directives.aliases {
            table.aliases.insert(table.spelling(&alias.text), literal.text.clone());
        }
        table
    }

    pub fn ignores_case(&self, text: &str) -> bool {
        case::matters(text)
            && !self.match_case.contains(text)
            && self.ignore_case.as_ref().is_none_or(|listed| listed.contains(&case::key(text)))
    }

    pub fn spelling(&self, text: &str) -> Key {
        let ignore_case = self.ignores_case(text);
        Key::Literal { text: if ignore_case { case::key(text) } else { text.into() }, ignore_case }
    }

    pub fn literal(&self, text: &str) -> Option<TokenId> {
        self.get(&self.spelling(self.main_spelling(text)))
    }

    pub fn get(&self, key: &Key) -> Option<TokenId> {
        self.ids.get(key).copied()
    }

    pub fn stand_in(&mut self, name: String, span: Span) -> TokenId {
        let key = Key::StandIn(name.clone());
        self.get(&key).unwrap_or_else(|| self.add(key, token(&name, TokenKind::External, span)))
    }

    /// One character of `class`, under `%characters`.
    pub fn characters(&mut self, name: String, class: ClassUnicode, span: Span) -> TokenId {
        let key = Key::Characters(class.ranges()[0].start());
        let kind = TokenKind::Pattern(Arc::new(Pattern::Regex(Hir::class(Class::Unicode(class)))));
        self.get(&key).unwrap_or_else(|| self.add(key, token(&name, kind, span)))
    }

    fn main_spelling<'t>(&'t self, text: &'t str) -> &'t str {
        self.aliases.get(&self.spelling(text)).map_or(text, String::as_str)
    }

    fn add_literal(&mut self, text: &str, has_loose_blanks: bool, span: Span) -> TokenId {
        self.literal(text).unwrap_or_else(|| {
            let text = self.main_spelling(text).to_owned();
            let loose_blanks = has_loose_blanks && is_phrase(&text);
            let kind = TokenKind::Literal {
                aliases: Vec::new(),
                ignore_case: self.ignores_case(&text),
                loose_blanks,
            };
            self.add(self.spelling(&text), token(&text, kind, span))
        })
    }

    /// An id may wrap, but a grammar with that many tokens is refused before any is looked up.
    fn add(&mut self, key: Key, token: Token) -> TokenId {
        let id = TokenId(self.list.len() as u16);
        self.list.push(token);
        self.ids.insert(key, id);
        id
    }
}

fn token(name: &str, kind: TokenKind, span: Span) -> Token {
    Token {
        name: name.into(),
        kind,
        span,
        rank: usize::MAX,
        display: None,
        contextual_words: Vec::new(),
        is_dormant: false,
        is_spanned: false,
        is_punctuation: false,
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn mark_skipped(&mut self) {
        for word in self.skip_list() {
            if let Some(key) = self.key_of(word) {
                self.tokens.skipped.insert(key, word.span);
            }
        }
    }

    /// The key of a literal or a name in a directive.
    pub(super) fn key_of(&self, word: &Word) -> Option<Key> {
        let word = self.directives.by_name(word);
        match word.quoted {
            true => Some(self.tokens.spelling(self.tokens.main_spelling(&word.text))),
            false => self.definitions.find(&word.text).map(Key::Named),
        }
    }

    pub(super) fn use_literal(
        &mut self,
        text: &str,
        has_loose_blanks: bool,
        span: Span,
    ) -> Option<TokenId> {
        let key = self.tokens.spelling(self.tokens.main_spelling(text));
        self.check_not_skipped(&key, span)?;
        Some(self.tokens.add_literal(text, has_loose_blanks, span))
    }

    pub(super) fn use_named_token(&mut self, id: DefinitionId, span: Span) -> Option<TokenId> {
        self.check_not_skipped(&Key::Named(id), span)?;
        Some(if self.is_only_the_end(id) { TokenId::END } else { self.add_named(id) })
    }

    /// Adds the tokens that no rule uses, the gap, and the trivia.
    pub(super) fn finish_tokens(&mut self) {
        for &id in &self.roles.free_tokens {
            if !self.tokens.skipped.contains_key(&Key::Named(id)) {
                self.add_named(id);
            }
        }
        for word in self.declared_tokens() {
            if !self.key_of(word).is_some_and(|key| self.tokens.skipped.contains_key(&key)) {
                self.add_word(word);
            }
        }
        self.tokens.list.push(token("Gap", TokenKind::Gap, self.tokens.nowhere));
        for word in self.skip_list() {
            self.add_word(word);
        }
        if let Some(newline) =
            self.directives.lexing.newlines.iter().find(|it| it.seen_as.is_none())
        {
            let name = self.unused_name("SKIPPED_NEWLINE");
            self.tokens
                .add(Key::SkippedNewline, token(&name, TokenKind::Layout, newline.token.span));
        }
        self.check_unused_fragments();
        let has_published = self.definitions.ids().any(|id| self.definitions[id].is_published());
        if self.directives.skip.is_none() && has_published && !self.directives.by_characters {
            self.skip_white_space();
        }
    }

    /// The tokens of `%skip`, and that of `%newline NL as OTHER`: rules see `OTHER`, so `NL` itself
    /// is always trivia.
    fn skip_list(&self) -> impl Iterator<Item = &'a Word> + use<'a> {
        let newlines = self.directives.lexing.newlines.iter().filter(|it| it.seen_as.is_some());
        self.directives.skip.iter().flatten().chain(newlines.map(|newline| &newline.token))
    }

    fn add_word(&mut self, word: &Word) {
        let word = &self.directives.by_name(word);
        if word.quoted {
            self.tokens.add_literal(&word.text, false, word.span);
        } else if let Some(id) = self.lexical_rule(word) {
            self.add_named(id);
        }
    }

    fn unused_name(&self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while self.definitions.find(&name).is_some() {
            name.push('_');
        }
        name
    }

    fn add_named(&mut self, id: DefinitionId) -> TokenId {
        self.tokens.get(&Key::Named(id)).unwrap_or_else(|| {
            let name = &self.definitions[id].name;
            let token = Token { rank: id, ..token(&name.text, self.token_kind(id), name.span) };
            self.tokens.add(Key::Named(id), token)
        })
    }

    fn check_not_skipped(&mut self, key: &Key, span: Span) -> Option<()> {
        let Some(&declared) = self.tokens.skipped.get(key) else { return Some(()) };
        let written = &self.sources[span.file].text[span.range()];
        let message = format!("`{written}` is skipped, so no rule can ever see it");
        let error = Diagnostic::error(span, message)
            .related(declared, "skipped here")
            .help("take it out of the rule, or out of `%skip`");
        self.diagnostics.push(error);
        None
    }

    /// Adds a skipped token for the white space that no other token matches. If some token matches
    /// a blank, the grammar handles white space itself, and none is added.
    fn skip_white_space(&mut self) {
        let is_free = |c: &char| {
            !self
                .tokens
                .list
                .iter()
                .any(|token| !token.is_dormant && matcher::matches(token, &c.to_string()))
        };
        let free: Vec<_> = WHITE_SPACE.into_iter().filter(is_free).collect();
        if !free.contains(&' ') {
            return;
        }
        let class = ClassUnicode::new(free.into_iter().map(|c| ClassUnicodeRange::new(c, c)));
        let one = Arc::new(Pattern::Regex(Hir::class(Class::Unicode(class))));
        let run = Pattern::Repeat { pattern: one, min: 1, max: None, is_lazy: false };
        let name = self.unused_name("WHITE_SPACE");
        self.tokens.list.push(token(&name, TokenKind::Pattern(Arc::new(run)), self.tokens.nowhere));
    }
}
