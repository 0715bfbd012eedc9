//! The rule functions.

mod choice;
mod constants;
mod control;
mod marks;
mod test;
mod ways;

use std::collections::{BTreeSet, HashMap, HashSet};

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Stages;
use super::names::{Names, ident, stem};
use super::print::{code_doc, inline_code};
use crate::flow::{Call, Continuation, FunctionId, Op, Position, Step, Take};
use crate::grammar::words::snake_case;
use crate::grammar::{Condition, Grammar, NodePolicy, RuleId, TokenId, TokenSet};
use crate::layout::{self, Body, Statement};
use crate::plan::{Function, Plan, is_wide};
use constants::Constants;
use control::Enclosing;
use marks::{Variable, hoisted};

/// A longer rule is shown with an alternative to a line.
const MOST_IN_HEADING: usize = 90;

pub(super) fn items(stages: Stages, names: &Names) -> TokenStream {
    let Stages { grammar, plan, .. } = stages;
    let mut constants = Constants::new(grammar, stages.sets, names);
    let mut taken: HashSet<_> = names.functions.iter().map(Ident::to_string).collect();
    let identifiers = function_names(plan, names, &mut taken);
    let mut functions = TokenStream::new();
    let bodies: Vec<_> =
        plan.functions.values().map(|it| layout::bodies(grammar, &it.flow)).collect();
    for ((id, function), bodies) in plan.functions.iter().zip(&bodies) {
        let mut writer = FunctionWriter {
            grammar,
            plan,
            names,
            identifiers: &identifiers,
            constants: &mut constants,
            function,
            bodies,
            part_names: Vec::new(),
            body: &bodies[0],
            name: String::new(),
            hoisted: BTreeSet::new(),
            enclosing: Vec::new(),
        };
        functions.extend(writer.items(&identifiers[id], &mut taken));
    }
    let constants = constants.items(is_wide(grammar));
    let words = Literal::usize_unsuffixed(grammar.first_trivia().index().div_ceil(64) - 1);
    let descent = descent(grammar);
    let (sync_words, by) =
        if is_wide(grammar) { (quote!(0), quote!(&'static)) } else { (quote!(#words), quote!()) };
    quote! {
        use ::ll1gen_runtime::v2::{self as rt, set};
        use super::kinds::{Language, Rule, Token};

        type Parser<'a> = #descent<'a, Language, #words>;
        type Sync = rt::Sync<#sync_words>;
        type Set = #by rt::Set<#words>;

        #functions
        #constants
    }
}

/// The type that has the verbs.
pub(super) fn descent(grammar: &Grammar) -> TokenStream {
    if is_wide(grammar) { quote!(rt::WideDescent) } else { quote!(rt::Descent) }
}

/// The middle of `e "between" e "and" e` is `e_before_and`.
fn function_names(
    plan: &Plan,
    names: &Names,
    taken: &mut HashSet<String>,
) -> HashMap<FunctionId, Ident> {
    let name = |(&id, function): (&FunctionId, &Function)| {
        let own = &names.functions[function.purpose.rule.index()];
        let Some(token) = function.purpose.delimiter else { return (id, own.clone()) };
        (id, unused_name(&format!("{own} before {}", names.tokens[token.index()]), taken))
    };
    plan.functions.iter().map(name).collect()
}

fn unused_name(words: &str, taken: &mut HashSet<String>) -> Ident {
    let mut name = snake_case(words);
    while !taken.insert(name.clone()) {
        name.push('_');
    }
    ident(&name)
}

/// The rule's function as a value that takes a parser and a sync set, from the module `path`.
pub(super) fn function_value(
    plan: &Plan,
    names: &Names,
    path: TokenStream,
    rule: RuleId,
    level: u16,
) -> TokenStream {
    let name = &names.functions[rule.index()];
    as_value(&plan.functions[&rule.into()], quote!(#path #name), level)
}

fn as_value(function: &Function, path: TokenStream, level: u16) -> TokenStream {
    let level = Literal::u16_unsuffixed(level);
    if function.takes_level { quote!(|p, sync| #path(p, sync, #level)) } else { path }
}

struct FunctionWriter<'a, 's> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    names: &'a Names,
    identifiers: &'a HashMap<FunctionId, Ident>,
    constants: &'s mut Constants<'a>,
    function: &'a Function,
    /// The function's own body and those of its parts, and a name for each.
    bodies: &'a [Body],
    part_names: Vec<Ident>,
    /// The one that is being written, and its name for use in those of constants.
    body: &'a Body,
    name: String,
    hoisted: BTreeSet<Variable>,
    enclosing: Vec<Enclosing>,
}

impl<'a> FunctionWriter<'a, '_> {
    /// The function, and after it its parts.
    fn items(&mut self, name: &Ident, taken: &mut HashSet<String>) -> TokenStream {
        let mut headings = vec![self.heading()];
        self.part_names.push(name.clone());
        for part in 1..self.bodies.len() {
            let call = |body: &'a Body| {
                let is_call = |&step: &usize| body.flow.op(step) == Some(&Op::Part(part));
                Some((body, (0..body.flow.steps.len()).find(is_call)?))
            };
            let (caller, step) = self.bodies.iter().find_map(call).expect("a part is called");
            let way = &self.way_names(caller, &[step])[0];
            self.part_names.push(unused_name(&format!("{} {way}", stem(name)), taken));
            headings.push(self.part_heading(name, self.label_at(caller, step)));
        }
        headings.into_iter().enumerate().map(|(part, heading)| self.item(part, heading)).collect()
    }

    fn item(&mut self, part: usize, heading: TokenStream) -> TokenStream {
        let (name, purpose) = (self.part_names[part].clone(), self.function.purpose);
        (self.body, self.name) = (&self.bodies[part], stem(&name));
        self.hoisted = hoisted(self.body);
        let is_start = purpose.delimiter.is_none() && self.grammar.starts.contains(&purpose.rule);
        let visibility = (is_start && part == 0).then(|| quote!(pub(super)));
        let level = self.takes_level(part).then(|| quote!(, level: u16));
        let block = self.block(&self.body.block);
        let variables = self.hoisted.iter().map(|variable| variable.name());
        let p = if self.body.block.is_empty() { quote!(_) } else { quote!(p) };
        let sync = if self.body.uses_sync() { quote!(sync) } else { quote!(_) };
        quote! {
            #heading
            #visibility fn #name(#p: &mut Parser<'_>, #sync: Sync #level) {
                #(let mut #variables;)*
                #block
            }
        }
    }

    /// A part needs the level if it tests it, or names a place in the tables.
    fn takes_level(&self, part: usize) -> bool {
        let flow = &self.bodies[part].flow;
        let needs_it = |op: &Op| match op {
            Op::Call(call) => matches!(call.continuation, Continuation::Shown(_)),
            Op::Part(inner) => self.takes_level(*inner),
            _ => false,
        };
        self.function.takes_level
            && (flow.tests_level() || flow.choices().next().is_some() || flow.ops().any(needs_it))
    }

    fn part_heading(&self, whole: &Ident, label: Option<(RuleId, usize)>) -> TokenStream {
        let text = |(rule, index): (RuleId, usize)| {
            let alternative =
                self.grammar.alternative_text(&self.grammar[rule].alternatives[index]);
            format!(" The part of `{whole}` for {}.", inline_code(&alternative))
        };
        let line = label.map_or(format!(" A part of `{whole}`."), text);
        quote!(#[doc = #line])
    }

    fn heading(&self) -> TokenStream {
        let id = self.function.purpose.rule;
        let (rule, text) = (&self.grammar[id], self.grammar.rule_text(id));
        let mut lines = vec![text];
        if lines[0].chars().count() > MOST_IN_HEADING {
            let indent = " ".repeat(rule.name.chars().count());
            let leads = [format!("{} =", rule.name)]
                .into_iter()
                .chain(std::iter::repeat(format!("{indent} |")));
            let line = |(lead, alternative)| {
                format!("{lead} {}", self.grammar.alternative_text(alternative))
            };
            lines = leads.zip(&rule.alternatives).map(line).collect();
        }
        let mut doc = code_doc(&lines);
        if let Some(token) = self.function.purpose.delimiter {
            let line = format!(
                " As an operand that ends at {}.",
                inline_code(&self.grammar.token_text(token))
            );
            doc.extend(quote!(#[doc = ""] #[doc = #line]));
        }
        if self.function.takes_level {
            doc.extend(quote! {
                ///
                /// Takes only the operators of `level` and above, counted from 1 for the loosest.
            });
        }
        doc
    }

    fn token(&self, token: TokenId) -> TokenStream {
        let name = &self.names.tokens[token.index()];
        quote!(Token::#name)
    }

    /// Whether one of the block's own statements is a `let`.
    fn declares(&self, block: &[Statement]) -> bool {
        block.iter().any(|statement| match statement {
            Statement::Do(step) => {
                matches!(&self.body.flow.steps[*step], Step::Do(op, _) if op.mark_written().is_some())
            }
            Statement::Switch { branches, default, .. } if branches.len() == 1 => {
                self.declares(&branches[0].body) || self.declares(default)
            }
            _ => false,
        })
    }

    /// The constant for a set that the function tests or goes on with.
    fn set(&mut self, set: &TokenSet) -> Ident {
        self.constants.set(set, &self.roles(set, None))
    }

    /// What a set could be called if its tokens do not name it.
    fn roles(&self, set: &TokenSet, after: Option<RuleId>) -> Vec<String> {
        let rule = &self.names.rules[self.function.purpose.rule.index()];
        let operators = self.is_operators(set).then(|| format!("{rule} operators"));
        let after = after.map(|callee| format!("next after {}", self.names.rules[callee.index()]));
        operators.into_iter().chain([format!("next in {}", self.name)]).chain(after).collect()
    }

    fn sync_with(&mut self, set: &TokenSet) -> TokenStream {
        if set.is_empty() {
            return quote!(sync);
        }
        let set = self.set(set);
        self.widened(&set)
    }

    fn widened(&self, set: &Ident) -> TokenStream {
        if is_wide(self.grammar) { quote!(p.with(sync, #set)) } else { quote!(sync.with(#set)) }
    }

    /// The constant for a place in the tables, with the level that the function runs at.
    fn at_level(&self, place: &Ident) -> TokenStream {
        if self.function.takes_level { quote!(#place.at(level)) } else { quote!(#place) }
    }

    fn resync(&mut self, wanted: &TokenSet) -> TokenStream {
        let sync = self.sync_with(wanted);
        quote!(p.resync(#sync))
    }

    /// Without its `;`.
    fn op(&mut self, step: usize) -> TokenStream {
        let Step::Do(op, _) = &self.body.flow.steps[step] else { return TokenStream::new() };
        let variable = Variable::of(op);
        let mark = variable.map(Variable::name);
        let declare =
            variable.filter(|variable| !self.hoisted.contains(variable)).map(|_| quote!(let));
        let verb = |rule: RuleId, plain, collapsing| {
            let is_plain = self.grammar[rule].node == NodePolicy::Always;
            let (verb, rule) =
                (if is_plain { plain } else { collapsing }, &self.names.rules[rule.index()]);
            quote!(p.#verb(#mark, Rule::#rule))
        };
        match op {
            Op::Take(_) if self.body.is_bump(step) => quote!(p.bump()),
            Op::Take(take) => self.expect(take),
            Op::ExpectEnd => quote!(p.expect_end(sync)),
            Op::Require(Condition::Adjacent) => quote!(p.expect_no_trivia()),
            Op::Require(condition) => {
                let test = self.formula(condition, true);
                quote!(p.require(#test))
            }
            Op::Call(call) => self.call(call),
            Op::Recover(follow) => {
                let sync = self.sync_with(follow);
                quote!(p.recover(#sync))
            }
            Op::Resync(wanted) => self.resync(wanted),
            Op::Nest => quote!(let Some(sync) = p.nest(sync) else { return }),
            Op::Open(_) => quote!(#declare #mark = p.open()),
            Op::Chain(_) => quote!(#declare #mark = p.chain()),
            Op::Close(_, rule) => verb(*rule, quote!(close), quote!(collapse)),
            Op::Defer(_, rule) => verb(*rule, quote!(defer), quote!(defer_collapse)),
            Op::Mistake(_, message) => {
                let message = Literal::u16_unsuffixed(*message);
                quote!(p.mistake(#mark, #message))
            }
            Op::CloseChain(_) => quote!(p.close_chain(#mark)),
            Op::Rewind(_) => quote!(p.rewind(#mark)),
            Op::Resume => quote!(p.resume()),
            Op::Rename(name) => {
                let name = self.token(*name);
                quote!(p.rename(#name))
            }
            Op::Part(part) => {
                let level = self.takes_level(*part).then(|| quote!(, level));
                let name = &self.part_names[*part];
                quote!(#name(p, sync #level))
            }
            Op::Jump => TokenStream::new(),
        }
    }

    fn expect(&mut self, take: &Take) -> TokenStream {
        let kind = take.kind.map(|kind| self.token(kind));
        if take.kind.is_some() && take.accepts.single() == take.kind {
            return quote!(p.expect(#kind, sync));
        }
        let set = self.set(&take.accepts);
        match kind {
            Some(name) => quote!(p.expect_name(#name, #set, sync)),
            None => quote!(p.expect_any(#set, sync)),
        }
    }

    fn call(&mut self, call: &Call) -> TokenStream {
        let (name, callee) =
            (&self.identifiers[&call.function], &self.plan.functions[&call.function]);
        let roles = self.roles(&call.follow, Some(call.rule));
        let sync = match (call.position, call.continuation) {
            (Position::Tail, _) => {
                let function = as_value(callee, quote!(#name), call.level);
                return quote!(p.tail(#function, sync));
            }
            (Position::Last, _) => quote!(sync),
            (Position::Inner, Continuation::Shown(at)) => {
                let wishes = self.continuation_wishes(call, at);
                let constant = self.constants.continuation(at, &call.follow, &roles, &wishes);
                let place = self.at_level(&constant);
                quote!(p.then(#place, sync))
            }
            (Position::Inner, _) => {
                let set = self.constants.set(&call.follow, &roles);
                self.widened(&set)
            }
        };
        let level = Literal::u16_unsuffixed(call.level);
        let level = callee.takes_level.then(|| quote!(, #level));
        quote!(#name(p, #sync #level))
    }

    /// What the rest of the function after a call could be called.
    fn continuation_wishes(&self, call: &Call, at: u32) -> Vec<String> {
        let (name, callee) = (&self.name, &self.names.rules[call.rule.index()]);
        let is_here = |other: &&Call| other.continuation == Continuation::Shown(at);
        let has_one_callee =
            self.function.flow.calls().filter(is_here).all(|it| it.rule == call.rule);
        let is_only =
            |other: &Call| is_here(&other) || !matches!(other.continuation, Continuation::Shown(_));
        let (rest, is_loop) = (format!("rest of {name}"), self.is_operators(&call.follow));
        if self.body.flow.calls().all(is_only) || is_loop && !self.is_in_loop() {
            return vec![rest, format!("after {callee}")];
        } else if is_loop {
            return vec![format!("{name} after operand")];
        }
        let next = call.follow.iter().last().map(|token| &self.names.tokens[token.index()]);
        let mut wishes = Vec::from_iter(next.map(|token| format!("{name} before {token}")));
        if has_one_callee && call.rule != self.function.purpose.rule {
            wishes.insert(0, format!("{name} after {callee}"));
            wishes.push(format!("after {callee}"));
        }
        wishes.push(rest);
        wishes
    }

    /// Whether these are the tokens with which the function's loop over operators goes on.
    fn is_operators(&self, set: &TokenSet) -> bool {
        let loops_on_it = |op: &Op| matches!(op, Op::Resync(wanted) if wanted == set);
        self.function.takes_level && self.function.flow.ops().any(loops_on_it)
    }
}
