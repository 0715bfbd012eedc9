//! Each file of ABNF has its own names: a name means the rule of its own file, or else the one rule
//! of that name in another.

use std::collections::{BTreeMap, HashSet};

use super::link::is_prose;
use crate::diagnostic::Diagnostic;
use crate::notation::Notation;
use crate::notation::syntax::{ItemKind, Rule, Word};
use crate::source::{FileId, Sources, Span};

/// The first definition of a name in one file.
struct Owner {
    written: Word,
    /// Its name in the whole grammar.
    name: String,
}

/// The owners of each name, which is in lower case.
type Owners = BTreeMap<String, Vec<Owner>>;

/// Gives the rules of one name in several files a name each, and makes prose that cites a rule a
/// use of it. Returns the names that are now told apart by their exact spelling.
/// `overrides` tells whether the file of one span includes that of another.
pub(in crate::notation) fn separate_files(
    rules: &mut Vec<Rule>,
    overrides: &dyn Fn(Span, Span) -> bool,
    sources: &Sources,
) -> HashSet<String> {
    let mut owners = owners(rules);
    name_owners(&mut owners, rules, overrides, sources);
    let others = rules.iter().filter(|rule| rule.notation != Notation::Abnf);
    let others: HashSet<_> = others.map(|rule| rule.name.text.to_ascii_lowercase()).collect();
    let shared = |name: &str| owners.get(&name.to_ascii_lowercase()).filter(|all| all.len() > 1);
    // Prose gives way to a definition, and here the uses themselves choose which.
    rules.retain(|rule| {
        rule.notation != Notation::Abnf || !is_prose(rule) || shared(&rule.name.text).is_none()
    });
    for rule in rules.iter_mut().filter(|rule| rule.notation == Notation::Abnf) {
        let (file, key) = (rule.name.span.file, rule.name.text.to_ascii_lowercase());
        let gives_way = others.contains(&key) || is_prose(rule) && owners.contains_key(&key);
        let mut problems = Vec::new();
        if let Some(all) = shared(&key) {
            rule.name.text = choose(all.iter(), &rule.name.text, rule.name.span, &mut problems);
        }
        rule.for_each_item_mut(&mut |item| match &mut item.kind {
            ItemKind::Name(name) => {
                if let Some(all) = shared(name) {
                    *name = choose(all.iter(), name, item.span, &mut problems);
                }
            }
            ItemKind::Prose if !gives_way => {
                let name = cited(&sources[file].text[item.span.range()]);
                let all = owners.get(&name.to_ascii_lowercase()).into_iter().flatten();
                let foreign = all.filter(|owner| owner.written.span.file != file);
                if foreign.clone().next().is_some() {
                    item.kind = ItemKind::Name(choose(foreign, name, item.span, &mut problems));
                }
            }
            _ => {}
        });
        rule.problems.append(&mut problems);
    }
    owners.into_values().filter(|all| all.len() > 1).flatten().map(|owner| owner.name).collect()
}

fn owners(rules: &[Rule]) -> Owners {
    let mut owners = Owners::new();
    let defines =
        |rule: &&Rule| rule.notation == Notation::Abnf && !rule.extends && !is_prose(rule);
    for Rule { name, .. } in rules.iter().filter(defines) {
        let all = owners.entry(name.text.to_ascii_lowercase()).or_default();
        if all.iter().all(|owner| owner.written.span.file != name.span.file) {
            all.push(Owner { written: name.clone(), name: name.text.clone() });
        }
    }
    owners
}

/// A rule keeps its spelling unless an earlier one has it. Then the name of its file goes before it.
fn name_owners(
    owners: &mut Owners,
    rules: &[Rule],
    overrides: &dyn Fn(Span, Span) -> bool,
    sources: &Sources,
) {
    let (in_abnf, others): (Vec<_>, Vec<_>) =
        rules.iter().partition(|rule| rule.notation == Notation::Abnf);
    let mut taken = HashSet::new();
    for rule in &in_abnf {
        taken.insert(rule.name.text.to_ascii_lowercase());
        rule.for_each_name(&mut |name, _| _ = taken.insert(name.to_ascii_lowercase()));
    }
    for (key, all) in owners.iter_mut().filter(|(_, all)| all.len() > 1) {
        // A rule of the including file that has the first spelling replaces them all.
        let first = in_abnf.iter().find(|rule| rule.name.text.eq_ignore_ascii_case(key));
        let replaces_all = |rule: &&Rule| {
            first.is_some_and(|first| first.name.text == rule.name.text)
                && all.iter().all(|owner| overrides(rule.name.span, owner.written.span))
        };
        if others.iter().any(replaces_all) {
            all.truncate(1);
        }
        let mut spellings = HashSet::new();
        for owner in all.iter_mut().filter(|owner| !spellings.insert(owner.name.clone())) {
            let prefix = prefix(sources, owner.written.span.file);
            while !taken.insert(owner.name.to_ascii_lowercase()) {
                owner.name = format!("{prefix}-{}", owner.name);
            }
        }
    }
}

/// The stem of the file's name, as the start of a name of ABNF.
fn prefix(sources: &Sources, file: FileId) -> String {
    let stem = sources[file].path.file_stem().unwrap_or_default().to_string_lossy();
    let mut words: Vec<_> =
        stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if !words.first().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
        words.insert(0, "file");
    }
    words.join("-")
}

/// The `host` of `<host, see RFC 3986>` and of `<host>`.
fn cited(prose: &str) -> &str {
    prose.trim_matches(['<', '>']).split(',').next().unwrap_or_default().trim()
}

/// The rule that `name` means at `span`, among at least one: that of its own file, or the only one,
/// or the only one that is spelt so.
fn choose<'o>(
    owners: impl Iterator<Item = &'o Owner>,
    name: &str,
    span: Span,
    problems: &mut Vec<Diagnostic>,
) -> String {
    let owners: Vec<_> = owners.collect();
    let own = owners.iter().find(|owner| owner.written.span.file == span.file);
    let alike: Vec<_> = owners.iter().filter(|owner| owner.written.text == name).collect();
    if let (Some(owner), ..) | (_, [owner], _) | (.., &[owner]) = (own, &owners[..], &alike[..]) {
        return owner.name.clone();
    }
    let mut error = Diagnostic::error(span, format!("`{name}` is defined in several other files"))
        .help("in the including file, replace the rule that this stands in, and name the one that is meant");
    for owner in &owners {
        error = error
            .related(owner.written.span, format!("the including file calls this `{}`", owner.name));
    }
    problems.push(error);
    owners[0].name.clone()
}
