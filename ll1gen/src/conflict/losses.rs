//! Whether `%greedy` has made an alternative impossible, and not just chosen between two trees.

use ll1gen_runtime::for_generator::interpreter;
use ll1gen_runtime::{Dynamic, ErrorKind, Parser, Recovery};

use super::input::{input_text, shortest_words};
use super::trial::{Trials, looking_ahead};
use super::wording::{block, greedy_line, lookahead_line};
use crate::analysis::{Contexts, Element, RowId, Sets};
use crate::diagnostic::{Diagnostic, Edit};
use crate::grammar::{Condition, Grammar};
use crate::lexer::Lexer;
use crate::lexer::sample::{Sampler, Word};
use crate::source::Span;

/// Longer sentences are not tried, nor any more once this many tokens have been in all.
const MOST_TOKENS: (u64, u64) = (60, 20_000);

/// Parses the shortest sentence of each alternative, and warns of the first that is refused.
pub(crate) fn greedy_loss(
    grammar: &Grammar,
    sets: &Sets,
    lexer: &Lexer,
    parser: Parser<'_, Dynamic>,
) -> Option<Diagnostic> {
    let bnf = &sets.bnf;
    // A guard refuses sentences too, and is meant to.
    let has_guard = |row: RowId| bnf[row].productions.iter().any(|body| body.guard.is_some());
    if grammar.greedy.is_empty() || bnf.row_ids().any(has_guard) {
        return None;
    }
    let (contexts, mut budget) = (Contexts::around(sets, &grammar.starts[..1]), MOST_TOKENS.1);
    let mut parser = parser.recovery(Recovery::None);
    for row in bnf.row_ids() {
        for body in bnf[row].written() {
            let (Some(around), Some(own)) = (contexts.cost(row), sets.shortest.production(body))
            else {
                continue;
            };
            if around.saturating_add(own) > MOST_TOKENS.0 {
                continue;
            }
            budget = budget.checked_sub(around + own)?;
            let mut elements: Vec<Element> = body.elements.clone();
            for at in contexts.path(row) {
                elements = [bnf.before(at), &elements, bnf.after(at)].concat();
            }
            let Some(words) = shortest_words(sets, &elements) else { continue };
            let is_greedy = |word: &Word| grammar.greedy.iter().any(|it| it.token == word.token);
            if words.iter().any(is_greedy) && !accepts(sets, &mut parser, &words) {
                return warning(grammar, sets, lexer, &words, body.span);
            }
        }
    }
    None
}

fn accepts(sets: &Sets, parser: &mut Parser<'_, Dynamic>, words: &[Word]) -> bool {
    // Tokens touch unless a condition could mind, since that suits every `%tight` rule.
    let minds_gaps =
        sets.refined.as_ref().is_some_and(|it| it.situations.facts.contains(&Condition::Adjacent));
    let (mut source, mut spanned) = (String::new(), Vec::new());
    for word in words {
        source.extend(word.begins_line.then_some('\n'));
        source.extend((minds_gaps && !word.touches).then_some(' '));
        let start = source.len();
        source += word.text.unwrap_or(" ");
        spanned.push((word.token.0, start..source.len()));
    }
    parser
        .parse_tokens(&source, spanned)
        .errors()
        .iter()
        .all(|error| error.kind() == ErrorKind::TooDeep)
}

/// Blames the declaration without which the sentence is taken.
fn warning(
    grammar: &Grammar,
    sets: &Sets,
    lexer: &Lexer,
    words: &[Word],
    alternative: Span,
) -> Option<Diagnostic> {
    let trials = Trials::new(sets);
    let without = |index: usize| {
        let mut changed = grammar.clone();
        changed.greedy.remove(index);
        changed
    };
    let takes_it = |changed: &Grammar| {
        let plan = trials.plan(&looking_ahead(changed, grammar.rule_ids()));
        plan.is_some_and(|plan| {
            accepts(
                sets,
                &mut interpreter(&plan.tables, plan.extensions(), lexer).recovery(Recovery::None),
                words,
            )
        })
    };
    let occurs = |&index: &usize| words.iter().any(|it| it.token == grammar.greedy[index].token);
    let mut suspects = (0..grammar.greedy.len()).filter(occurs);
    // Precedence or `%tight` may be what refuses it, and they are meant to.
    let all = || takes_it(&Grammar { greedy: Vec::new(), ..grammar.clone() });
    let index = suspects
        .clone()
        .find(|&index| takes_it(&without(index)))
        .or_else(|| suspects.next().filter(|_| all()))?;
    let (greedy, changed) = (&grammar.greedy[index], without(index));
    let rules = trials.fewest(&changed, trials.enough_rules(&changed).0, |_| false);
    let text = input_text(&Sampler::new(lexer, grammar), words);
    let (line, instead) =
        (greedy_line(grammar, greedy.rule, &[greedy.token]), lookahead_line(grammar, &rules));
    let heading = format!(
        "a later place needs the `{}` that is always taken earlier; to lose no sentence, write instead",
        grammar.token_text(greedy.token)
    );
    let warning =
        Diagnostic::warning(greedy.span, format!("`{line}` makes the parser refuse valid input"))
            .related(alternative, "even the shortest input with this is refused")
            .note(block("that input is", &[text]))
            .help(block(&heading, std::slice::from_ref(&instead)));
    Some(warning.fix(
        format!("Write `{instead}` instead"),
        [Edit::Undeclare(greedy.span), Edit::Declare(instead)],
    ))
}
