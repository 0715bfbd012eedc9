//! Finishes a grammar in ABNF once all files have been read, since one RFC builds on another: joins
//! the rules of one name, and adds the core rules.

use std::collections::{HashMap, HashSet};

use super::{core_rules, loops};
use crate::notation::Notation;
use crate::notation::directive::Directives;
use crate::notation::syntax::{Alternative, Body, Directive, Item, ItemKind, Rule, Word};

/// Gives each name of ABNF one spelling and one rule: `=/` adds to the rule, wherever that is, and
/// prose such as `host = <host, see RFC 3986>` gives way to a definition. The names in `exact` match
/// only as they are spelt.
pub(in crate::notation) fn join_namesakes(rules: &mut Vec<Rule>, exact: &HashSet<String>) {
    let mut places: HashMap<String, usize> = HashMap::new();
    for mut rule in std::mem::take(rules) {
        if rule.notation == Notation::Abnf {
            let place = *places.entry(key(&rule.name.text, exact)).or_insert(rules.len());
            if let Some(earlier) = rules.get_mut(place) {
                rule.name.text.clone_from(&earlier.name.text);
                if !rule.extends && (earlier.extends || is_prose(earlier)) {
                    std::mem::swap(earlier, &mut rule);
                }
                if rule.extends {
                    earlier.problems.append(&mut rule.problems);
                    if let (Body::Choice(all), Body::Choice(more)) = (&mut earlier.body, rule.body)
                    {
                        all.extend(more);
                    }
                    continue;
                } else if is_prose(&rule) {
                    continue;
                }
            }
        }
        rules.push(rule);
    }
    extend_core_rules(rules);
}

fn key(name: &str, exact: &HashSet<String>) -> String {
    if exact.contains(name) { name.to_owned() } else { name.to_ascii_lowercase() }
}

/// `=/` adds to a core rule if no file defines that name, or only prose does.
fn extend_core_rules(rules: &mut [Rule]) {
    for rule in rules.iter_mut().filter(|rule| rule.notation == Notation::Abnf) {
        let Body::Choice(all) = &mut rule.body else { continue };
        let prose = usize::from(!rule.extends && all.len() > 1 && is_only_prose(&all[0]));
        if !rule.extends && prose == 0 {
            continue;
        }
        let is_meant = |core: &Rule| core.name.text.eq_ignore_ascii_case(&rule.name.text);
        if let Some(core) = core_rules().into_iter().find(is_meant) {
            all.splice(..prose, core.placed_at(rule.name.span).alternatives().to_vec());
        }
    }
}

pub(super) fn is_prose(rule: &Rule) -> bool {
    matches!(rule.alternatives(), [only] if is_only_prose(only))
}

fn is_only_prose(alternative: &Alternative) -> bool {
    matches!(alternative.items[..], [Item { kind: ItemKind::Prose, .. }])
}

/// `replaced` are the rules that others have taken the place of.
pub(in crate::notation) fn link(
    rules: &mut Vec<Rule>,
    replaced: &mut [Rule],
    directives: &Directives,
    exact: &HashSet<String>,
) {
    add_core_rules(rules, directives);
    // A rule of the including file may answer for any spelling, but one of ABNF comes first.
    let mut spellings = HashMap::new();
    let (published, own): (Vec<_>, Vec<_>) =
        rules.iter().partition(|rule| rule.stands_for_published());
    for rule in published.into_iter().chain(own) {
        spellings.entry(key(&rule.name.text, exact)).or_insert(rule.name.text.clone());
    }
    for rule in rules.iter_mut().chain(replaced).filter(|rule| rule.notation == Notation::Abnf) {
        rule.rename_uses(&|name| {
            if let Some(spelling) = spellings.get(&key(name, exact)) {
                name.clone_from(spelling);
            }
        });
    }
    loops::make_tokens_read(rules, directives);
    loops::make_rounds_read(rules);
}

/// The directives that a grammar of characters needs if it has tokens too: the lexer must know
/// which can come next, and they may be recursive.
pub(in crate::notation) fn implied_by_tokens(directives: &Directives) -> Vec<Directive> {
    let mut tokens = directives.tokens.iter().chain(directives.skip.iter().flatten());
    let first = tokens.next().filter(|_| directives.by_characters);
    let implied = |token: &Word| {
        ["contextual", "recursive"].map(|name| Directive::implied(name, token.span, Vec::new()))
    };
    first.into_iter().flat_map(implied).collect()
}

/// Adds the core rules that are named but not defined, each as if written where it is first named.
fn add_core_rules(rules: &mut Vec<Rule>, directives: &Directives) {
    let mut core = core_rules();
    let place = |core: &[Rule], name: &str| {
        core.iter().position(|rule| rule.name.text.eq_ignore_ascii_case(name))
    };
    rules.retain(|rule| {
        !(rule.notation == Notation::Abnf
            && is_prose(rule)
            && place(&core, &rule.name.text).is_some())
    });
    core.retain(|core| {
        let defines = |rule: &Rule| match rule.stands_for_published() {
            true => rule.name.text.eq_ignore_ascii_case(&core.name.text),
            false => rule.name.text == core.name.text,
        };
        !rules.iter().any(defines)
    });
    let declared = directives.skip.iter().flatten().filter(|word| !word.quoted);
    let mut named: Vec<_> = declared.map(|word| (word.text.clone(), word.span)).collect();
    let mut next = 0;
    while let Some(rule) = rules.get(next) {
        let is_caseless = rule.notation == Notation::Abnf;
        rule.for_each_name(&mut |name, span| {
            if is_caseless || name == name.to_ascii_uppercase() {
                named.push((name.to_owned(), span));
            }
        });
        for (name, span) in named.drain(..) {
            rules.extend(place(&core, &name).map(|place| core.remove(place).placed_at(span)));
        }
        next += 1;
    }
}
