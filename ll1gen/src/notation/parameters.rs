//! Writes out each use of a rule with parameters, so that no later stage meets one.

use std::collections::{HashMap, HashSet};

use super::own::is_pattern;
use super::syntax::{
    Alternative, Condition, Directive, Item, ItemKind, Lexical, MAX_DEPTH, Rule, Word, too_deep,
};
use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::source::{CopyId, FileId, Sources, Span};

/// How many items all the uses in a grammar may stand for. Each level of uses can double them.
const MAX_ITEMS: usize = 20_000;

type Expanded<T = ()> = Result<T, Box<Diagnostic>>;

/// Returns the rules that have no parameters, or `None` after an error. `rules` have distinct names.
pub(super) fn expand(
    rules: Vec<Rule>,
    directives: &[Directive],
    root: FileId,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<Rule>> {
    let (mut plain, templates): (Vec<_>, Vec<_>) =
        rules.into_iter().partition(|rule| rule.parameters.is_empty());
    let by_name = templates.iter().map(|rule| (rule.name.text.as_str(), rule)).collect();
    let mut expander = Expander { templates: by_name, sources, used: HashSet::new(), items: 0 };
    let mut errors = expander.named_in(directives);
    errors.extend(templates.iter().filter_map(repeated_parameter));
    for rule in plain.iter_mut().filter(|rule| !rule.is_published()) {
        let before = expander.items;
        if let Err(error) = expander.alternatives(rule.alternatives_mut(), Place::default()) {
            errors.push(*error);
        }
        if expander.items > MAX_ITEMS {
            break;
        }
        if expander.items > before && !rule.replaces_published && is_pattern(rule.alternatives()) {
            rule.lexical = Lexical::Yes;
        }
    }
    if !errors.is_empty() {
        diagnostics.append(&mut errors);
        return None;
    }
    // An included file may be a library, of which a grammar takes what it needs.
    for Rule { name, .. } in templates.iter().filter(|rule| rule.name.span.file == root) {
        if !expander.used.contains(name.text.as_str()) {
            diagnostics.push(never_used("rule", name));
        }
    }
    diagnostics.extend(templates.iter().flat_map(unused_parameters));
    Some(plain)
}

/// A use that is being written out.
struct Call<'c> {
    template: &'c Rule,
    arguments: &'c [Item],
    span: Span,
    /// The use in whose body this one stands.
    caller: Option<&'c Call<'c>>,
}

/// Where an item is put.
#[derive(Clone, Copy, Default)]
struct Place<'c> {
    /// The use whose parameters the item can name.
    call: Option<&'c Call<'c>>,
    copy: CopyId,
    depth: usize,
}

impl<'c> Place<'c> {
    /// From the innermost outwards.
    fn calls(self) -> impl Iterator<Item = &'c Call<'c>> {
        std::iter::successors(self.call, |call| call.caller)
    }

    fn argument(self, name: &str) -> Option<&'c Item> {
        let call = self.call?;
        call.arguments.get(call.template.parameters.iter().position(|it| it.text == name)?)
    }
}

struct Expander<'e> {
    templates: HashMap<&'e str, &'e Rule>,
    sources: &'e mut Sources,
    used: HashSet<&'e str>,
    items: usize,
}

impl Expander<'_> {
    fn alternatives(&mut self, alternatives: &mut [Alternative], place: Place) -> Expanded {
        for alternative in alternatives {
            alternative.span.copy = place.copy;
            alternative.items.iter_mut().try_for_each(|item| self.item(item, place))?;
        }
        Ok(())
    }

    fn item(&mut self, item: &mut Item, place: Place) -> Expanded {
        item.span.copy = place.copy;
        if place.copy != CopyId::default() {
            self.count(item.span, place)?;
        }
        let inside = Place { depth: place.depth + 1, ..place };
        match &mut item.kind {
            ItemKind::Name(name) => match (place.argument(name), self.templates.get(&**name)) {
                (Some(argument), _) => self.substitute(item, argument, place)?,
                (None, Some(template)) => return Err(wrong_count(template, 0, item.span)),
                (None, None) => {}
            },
            ItemKind::Use(name, arguments) => {
                item.kind = self.write_out(name, arguments, item.span, inside)?;
            }
            ItemKind::Group(_, alternatives)
            | ItemKind::Guard(alternatives)
            | ItemKind::Condition(Condition { sought: alternatives, .. }) => {
                self.alternatives(alternatives, inside)?;
            }
            ItemKind::Times(_, item) | ItemKind::Lazy(item) => self.item(item, place)?,
            ItemKind::Except(item, exception) => {
                self.item(item, place)?;
                self.item(exception, place)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn count(&mut self, span: Span, place: Place) -> Expanded {
        self.items += 1;
        let outermost = || self.sources.uses(span).last().unwrap_or(span);
        if place.depth > MAX_DEPTH {
            return Err(too_deep(outermost()).into());
        }
        if self.items > MAX_ITEMS {
            let message = format!("written out, the uses so far have more than {MAX_ITEMS} items");
            let help = "make a part that is repeated a rule of its own, without parameters";
            return Err(Diagnostic::error(outermost(), message).help(help).into());
        }
        Ok(())
    }

    /// Puts `argument` in the place of `parameter`. Its names mean what they do where it is written.
    fn substitute(&mut self, parameter: &mut Item, argument: &Item, place: Place) -> Expanded {
        let caller = place.call.and_then(|call| call.caller);
        let copy = self.sources.add_copy(caller.map(|call| call.span));
        let mut placed = argument.clone();
        self.item(&mut placed, Place { call: caller, copy, ..place })?;
        if parameter.field.is_some() && placed.field.is_some() {
            parameter.kind = ItemKind::Group(Repetition::Once, vec![Alternative::of(placed)]);
        } else {
            *parameter = Item { field: parameter.field.take().or(placed.field), ..placed };
        }
        Ok(())
    }

    fn write_out(
        &mut self,
        name: &str,
        arguments: &[Item],
        span: Span,
        place: Place,
    ) -> Expanded<ItemKind> {
        let template = self.templates.get(name).filter(|_| place.argument(name).is_none());
        let Some(&template) = template else {
            let message =
                format!("`{name}` is not a rule with parameters, so it takes no arguments");
            let help = format!("define it as in `{name}(x, y) = …`, or leave out the commas");
            return Err(Diagnostic::error(span, message).help(help).into());
        };
        if arguments.len() != template.parameters.len() {
            return Err(wrong_count(template, arguments.len(), span));
        }
        if place.calls().any(|call| call.template.name.text == name) {
            let message = format!("`{name}` has parameters, so it cannot use itself");
            let help = "write a loop, or let a rule without parameters recurse";
            return Err(Diagnostic::error(span, message).help(help).into());
        }
        self.used.insert(&template.name.text);
        let call = Call { template, arguments, span, caller: place.call };
        let copy = self.sources.add_copy(Some(span));
        let mut body = template.alternatives().to_vec();
        self.alternatives(&mut body, Place { call: Some(&call), copy, ..place })?;
        Ok(ItemKind::Group(Repetition::Once, body))
    }

    fn named_in(&self, directives: &[Directive]) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for directive in directives.iter().filter(|directive| !directive.is_implied()) {
            for (index, Word { text, quoted, span }) in directive.arguments.iter().enumerate() {
                if !quoted && self.templates.contains_key(&**text) && !directive.is_keyword(index) {
                    let message = format!("`{text}` has parameters, so a directive cannot name it");
                    let help = "name a rule that uses it";
                    errors.push(Diagnostic::error(*span, message).help(help));
                }
            }
        }
        errors
    }
}

fn wrong_count(template: &Rule, given: usize, span: Span) -> Box<Diagnostic> {
    let Rule { name, parameters, .. } = template;
    let (wanted, plural) = (parameters.len(), if parameters.len() == 1 { "" } else { "s" });
    let message = format!("`{}` takes {wanted} argument{plural}, and has {given}", name.text);
    let parameters = Vec::from_iter(parameters.iter().map(|it| it.text.as_str())).join(", ");
    let help = format!("use it as `{}({parameters})`", name.text);
    Diagnostic::error(span, message).related(name.span, "defined here").help(help).into()
}

fn repeated_parameter(template: &Rule) -> Option<Diagnostic> {
    let mut seen = HashSet::new();
    let Word { text, span, .. } = template.parameters.iter().find(|it| !seen.insert(&it.text))?;
    Some(Diagnostic::error(*span, format!("there are two parameters named `{text}`")))
}

fn unused_parameters(template: &Rule) -> impl Iterator<Item = Diagnostic> {
    let mut named = HashSet::new();
    template.for_each_name(&mut |name, _| _ = named.insert(name));
    let unused = template.parameters.iter().filter(move |it| !named.contains(it.text.as_str()));
    unused.map(|parameter| never_used("parameter", parameter))
}

fn never_used(what: &str, name: &Word) -> Diagnostic {
    Diagnostic::warning(name.span, format!("the {what} `{}` is never used", name.text))
}
