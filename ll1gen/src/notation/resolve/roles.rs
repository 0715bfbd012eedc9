//! Which rules are syntax, which are tokens, and which are only parts of tokens.

use super::definitions::{DefinitionId, Definitions};
use crate::grammar::graph::{reachable, reversed};
use crate::notation::include::Files;
use crate::notation::syntax::{Body, ItemKind, Lexical, Word};

/// A rule that is neither lexical nor in `syntax` is a fragment, or was left over by a replacement.
pub(crate) struct Roles {
    pub is_lexical: Vec<bool>,
    /// The rules of the grammar, in order.
    pub syntax: Vec<DefinitionId>,
    /// The start rule if there is no `%start`.
    pub first: Option<DefinitionId>,
    /// The lexical rules that are tokens even if no syntax rule uses them.
    pub free_tokens: Vec<DefinitionId>,
    /// Whether a start rule leads to it, and not only through a token.
    pub is_reachable: Vec<bool>,
    /// False for a published rule, or its replacement, to which neither a start rule, a directive
    /// nor one of the user's own rules leads.
    pub is_needed: Vec<bool>,
    /// Like `is_needed`, but false for a rule that is needed only as a part of a token.
    pub is_needed_as_syntax: Vec<bool>,
}

impl Roles {
    pub fn new(definitions: &Definitions, files: &Files) -> Roles {
        let directives = &files.directives;
        let find = |words: &[Word]| -> Vec<DefinitionId> {
            words
                .iter()
                .filter(|word| !word.quoted)
                .filter_map(|word| definitions.find(&word.text))
                .collect::<Vec<_>>()
        };
        let as_written = |id: DefinitionId| match definitions[id].body {
            Body::Choice(_) if directives.by_characters => Lexical::No,
            _ => definitions[id].lexical,
        };
        let mut lexical: Vec<_> = definitions.ids().map(as_written).collect();
        for id in find(&directives.syntax) {
            lexical[id] = Lexical::No;
        }
        let starts = find(&directives.starts);
        for &id in &starts {
            if lexical[id] == Lexical::UnlessItUsesSyntax {
                lexical[id] = Lexical::No;
            }
        }
        let declared = find(&directives.tokens);
        let skipped = find(directives.skip.as_deref().unwrap_or_default());
        let becomes_token =
            |&&id: &&usize| definitions[id].is_published() || directives.by_characters;
        for &id in declared.iter().chain(skipped.iter().filter(becomes_token)) {
            lexical[id] = Lexical::Yes;
        }

        let users = reversed(&definitions.uses);
        let settled = |is_evidence: fn(&Roles, DefinitionId) -> bool| {
            let mut lexical = lexical.clone();
            loop {
                let roles = Roles::given(&lexical, definitions, &starts);
                let syntax: Vec<_> =
                    roles.syntax.iter().copied().filter(|&id| is_evidence(&roles, id)).collect();
                if !demote_users_of_syntax(&mut lexical, &syntax, &users) {
                    return roles;
                }
            }
        };
        let mut roles = settled(|_, _| true);
        if !directives.by_characters && roles.has_characters_in_syntax(definitions) {
            // It may be only a rule that nothing leads to that makes syntax of a token's parts.
            let without_unreached = settled(|roles, id| roles.is_reachable[id]);
            if !without_unreached.has_characters_in_syntax(definitions) {
                roles = without_unreached;
            }
        }
        // A standard lists terminals that only its prose uses, and they would take text from others.
        let is_wanted = |id| !definitions[id].is_published() || declared.contains(&id);
        let unused = definitions.ids().filter(|&id| roles.is_lexical[id] && users[id].is_empty());
        roles.free_tokens = unused.filter(|&id| is_wanted(id)).collect();

        let named = files.written.iter().flat_map(|directive| find(&directive.arguments));
        let is_root =
            |&id: &usize| roles.is_reachable[id] || !definitions[id].stands_for_published();
        let roots =
            definitions.ids().filter(is_root).chain(named.filter(|&id| roles.is_lexical[id]));
        let syntax_roots = roles.syntax.iter().copied().filter(is_root);
        roles.is_needed_as_syntax =
            reach(&definitions.uses, syntax_roots, |id| !roles.is_lexical[id]);
        roles.is_needed = reach(&definitions.uses, roots, |_| true);
        roles
    }

    fn has_characters_in_syntax(&self, definitions: &Definitions) -> bool {
        let mut found = false;
        for &id in self.syntax.iter().filter(|&&id| self.is_reachable[id]) {
            definitions[id].for_each_item(&mut |item| {
                found |= matches!(item.kind, ItemKind::Regex(_) | ItemKind::Except(..));
            });
        }
        found
    }

    fn given(lexical: &[Lexical], definitions: &Definitions, starts: &[DefinitionId]) -> Roles {
        let is_lexical: Vec<_> = lexical.iter().map(|&lexical| lexical != Lexical::No).collect();
        let others = || definitions.ids().filter(|&id| !is_lexical[id]);
        let uses = &definitions.uses;
        let in_token = reach(uses, definitions.ids().filter(|&id| is_lexical[id]), |_| true);
        let in_replaced = reach(uses, definitions.used_by_replaced.iter().copied(), |_| true);
        let is_left_over = |id: DefinitionId| in_replaced[id] && definitions[id].is_published();

        let first = others().find(|&id| !in_token[id]).or_else(|| others().next());
        let roots = others().filter(|&id| !in_token[id] && !is_left_over(id));
        let roots = roots.chain(starts.iter().copied()).chain(first.filter(|_| starts.is_empty()));
        let in_syntax = reach(uses, roots, |id| !is_lexical[id]);
        let syntax: Vec<_> = others().filter(|&id| in_syntax[id]).collect();
        let entries = starts.iter().copied().chain(first.filter(|_| starts.is_empty()));
        let is_reachable = reach(uses, entries, |id| !is_lexical[id]);
        Roles {
            is_lexical,
            is_reachable,
            syntax,
            first,
            is_needed: Vec::new(),
            is_needed_as_syntax: Vec::new(),
            free_tokens: Vec::new(),
        }
    }
}

/// A published rule in capitals is a syntax rule after all if it uses one. Returns whether any rule
/// has changed so.
fn demote_users_of_syntax(
    lexical: &mut [Lexical],
    syntax: &[DefinitionId],
    users: &[Vec<DefinitionId>],
) -> bool {
    let uses_syntax = reach(users, syntax.iter().copied(), |id| {
        !matches!(lexical[id], Lexical::Yes | Lexical::Unseen)
    });
    let mut changed = false;
    for (lexical, uses_syntax) in lexical.iter_mut().zip(uses_syntax) {
        if uses_syntax && *lexical == Lexical::UnlessItUsesSyntax {
            *lexical = Lexical::No;
            changed = true;
        }
    }
    changed
}

/// Marks the roots and all that they lead to, going on only from where `passes`.
fn reach(
    edges: &[Vec<DefinitionId>],
    roots: impl Iterator<Item = DefinitionId>,
    passes: impl Fn(DefinitionId) -> bool,
) -> Vec<bool> {
    let open = |(id, targets): (_, &Vec<_>)| if passes(id) { targets.clone() } else { Vec::new() };
    reachable(&Vec::from_iter(edges.iter().enumerate().map(open)), &Vec::from_iter(roots))
}
