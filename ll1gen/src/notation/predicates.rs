//! `%predicate`: says what ANTLR's `{TEXT}?` means, by putting conditions in its place.

use super::syntax::{Alternative, Item, ItemKind, Question, Rule, Word};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Repetition, look, quoted};
use crate::source::Span;

/// Checks what stands after the `=`. In the result `true` and `false` are conditions, and so is
/// `&( )`, since a predicate never puts an alternative first as a guard does.
pub(super) fn meaning(written: &[Alternative]) -> Result<Vec<Alternative>, Box<Diagnostic>> {
    let mut alternatives = written.to_vec();
    for alternative in &mut alternatives {
        let extra = alternative.label.iter().chain(&alternative.mistake).map(|word| word.span);
        if let Some(span) =
            extra.chain(alternative.items.is_empty().then_some(alternative.span)).next()
        {
            return Err(not_a_condition(span));
        }
        for item in &mut alternative.items {
            item.kind = match &item.kind {
                _ if item.field.is_some() => return Err(not_a_condition(item.span)),
                ItemKind::Name(name) if name == "true" || name == "false" => {
                    ItemKind::condition(Question::Always, name == "false", Vec::new())
                }
                ItemKind::Guard(sought) => {
                    ItemKind::condition(Question::Ahead, false, sought.clone())
                }
                ItemKind::Group(Repetition::Once, inner) => {
                    ItemKind::Group(Repetition::Once, meaning(inner)?)
                }
                ItemKind::Regex(hir) if look::longest(hir) == 0 => continue,
                ItemKind::Condition(_) => continue,
                _ => return Err(not_a_condition(item.span)),
            };
        }
    }
    Ok(alternatives)
}

fn not_a_condition(span: Span) -> Box<Diagnostic> {
    let error = Diagnostic::error(span, "a predicate means a condition, and this is none");
    error.help("write `true`, `false`, conditions such as `@same_line` and `!( \"{\" )`, or a pattern that takes no text").into()
}

/// Replaces each predicate by the meaning of the first line that fits it. The others stay.
pub(super) fn bind(
    rules: &mut [Rule],
    lines: &[(Word, Vec<Alternative>)],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut is_used = vec![false; lines.len()];
    for rule in rules {
        rule.for_each_item_mut(&mut |item: &mut Item| {
            let ItemKind::Predicate(code) = &item.kind else { return };
            let Some(line) = lines.iter().position(|line| fits(&line.0.text, code)) else { return };
            is_used[line] = true;
            item.kind = match &lines[line].1[..] {
                [Alternative { items, .. }]
                    if matches!(items[..], [Item { kind: ItemKind::Condition(_), .. }]) =>
                {
                    items[0].kind.clone()
                }
                meaning => ItemKind::Group(Repetition::Once, meaning.to_vec()),
            };
        });
    }
    for ((text, _), _) in lines.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
        let warning = Diagnostic::warning(text.span, "this line binds no predicate");
        diagnostics.push(
            warning.help("write the text between `{` and `}?`; the first line that fits wins"),
        );
    }
}

/// White space is ignored, and a `*` in `wanted` matches anything.
fn fits(wanted: &str, code: &str) -> bool {
    let (wanted, code) = (without_blanks(wanted), without_blanks(code));
    let mut parts = wanted.split('*');
    let Some(mut rest) = code.strip_prefix(parts.next().unwrap_or_default()) else { return false };
    let Some(last) = parts.next_back() else { return rest.is_empty() };
    parts.all(|part| rest.split_once(part).map(|(_, after)| rest = after).is_some())
        && rest.ends_with(last)
}

fn without_blanks(text: &str) -> String {
    text.split_whitespace().collect()
}

/// One error for all the predicates that no line binds, each given with its code and its place.
pub(super) fn unbound(found: &[(String, Span)]) -> Option<Diagnostic> {
    const MOST_SHOWN: usize = 4;
    let mut distinct: Vec<&(String, Span)> = Vec::new();
    for predicate in found {
        if distinct.iter().all(|known| without_blanks(&known.0) != without_blanks(&predicate.0)) {
            distinct.push(predicate);
        }
    }
    let message = match distinct.len() {
        1 => "a predicate has no meaning yet".to_owned(),
        count => format!("{count} predicates have no meaning yet"),
    };
    let line = |(code, _): &&(String, Span)| {
        let code = Vec::from_iter(code.split_whitespace()).join(" ");
        format!("\n    %predicate {} = …", quoted(&code))
    };
    let error = Diagnostic::error(distinct.first()?.1, message)
        .label("ll1gen cannot run this code, and without it the language would be another")
        .help(format!(
            "include this grammar in a file of your own, and fill in there `true`, `false` or a \
             condition such as `@same_line`:{}",
            distinct.iter().map(line).collect::<String>()
        ));
    let others = distinct.iter().skip(1).take(MOST_SHOWN - 1);
    Some(others.fold(error, |error, other| error.related(other.1, "nor this")))
}
