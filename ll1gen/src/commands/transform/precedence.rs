//! The lines of precedence, for operators that stay as they are written.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::words::camel_case;
use crate::grammar::{Grammar, RuleId};

/// Labels the ranked alternatives of `rules` that no label would single out, as ANTLR's may be.
pub(super) fn directives(grammar: &mut Grammar, rules: &[RuleId]) -> Vec<String> {
    let mut lines_of = BTreeMap::<String, BTreeSet<_>>::new();
    for alternative in rules.iter().flat_map(|&rule| &grammar[rule].alternatives) {
        if let Some(label) = &alternative.label {
            lines_of.entry(label.clone()).or_default().insert(alternative.precedence);
        }
    }
    let mut labels = vec![BTreeSet::new(); grammar.precedence.len()];
    for rule in rules {
        let rule = &mut grammar.rules[rule.index()];
        for alternative in &mut rule.alternatives {
            let Some(line) = alternative.precedence else { continue };
            if alternative.label.as_ref().is_none_or(|label| lines_of[label].len() > 1) {
                let stem = alternative.label.take().unwrap_or_else(|| camel_case(&rule.name));
                alternative.label = (1..)
                    .map(|number| format!("{stem}{number}"))
                    .find(|it| !lines_of.contains_key(it));
                lines_of.extend(alternative.label.clone().map(|it| (it, [Some(line)].into())));
            }
            labels[line].extend(alternative.label.iter().map(|label| format!("#{label}")));
        }
    }
    let lines = grammar.precedence.iter().zip(labels).filter_map(|(line, labels)| {
        let tokens = line.tokens.iter().map(|&(token, _)| grammar.token_text(token));
        super::directive(line.fixity.directive(), tokens.chain(labels))
    });
    lines.collect()
}
