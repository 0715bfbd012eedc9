//! The rule functions.

use std::collections::BTreeSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Stages;
use super::control::Enclosing;
use super::marks::{Variable, hoisted};
use super::names::Names;
use super::print::code_doc;
use super::sets::SetNames;
use crate::grammar::{Grammar, NodePolicy, RuleId, TokenId, TokenSet};
use crate::plan::{Function, Plan, Statement};
use crate::rewrite::flow::{Call, Op, Position, Step, Take};

/// A longer rule is shown with an alternative to a line.
const MOST_IN_HEADING: usize = 90;

pub(super) fn items(stages: Stages, names: &Names) -> TokenStream {
    let Stages { grammar, plan, .. } = stages;
    let mut sets = SetNames::new(grammar, stages.sets, names);
    let mut functions = TokenStream::new();
    for (&rule, function) in &plan.functions {
        let (hoisted, enclosing) = (hoisted(function), Vec::new());
        let mut writer = FunctionWriter {
            grammar,
            plan,
            names,
            sets: &mut sets,
            rule,
            function,
            hoisted,
            enclosing,
        };
        functions.extend(writer.item());
    }
    let constants = sets.constants();
    let words = Literal::usize_unsuffixed(grammar.first_trivia().index().div_ceil(64) - 1);
    quote! {
        use ll1gen_runtime::v1::{self as rt, set};
        use super::kinds::{Language, Rule, Token};

        type Parser<'a> = rt::Descent<'a, Language, #words>;
        type Sync = rt::Sync<#words>;
        type Set = rt::Set<#words>;

        #functions
        #constants
    }
}

/// The rule's function as a value that takes a parser and a sync set, from the module `path`.
pub(super) fn function_value(
    plan: &Plan,
    names: &Names,
    path: TokenStream,
    rule: RuleId,
    level: u16,
) -> TokenStream {
    let (name, level) = (&names.functions[rule.index()], Literal::u16_unsuffixed(level));
    match plan.functions[&rule].takes_level {
        true => quote!(|p, sync| #path #name(p, sync, #level)),
        false => quote!(#path #name),
    }
}

pub(super) struct FunctionWriter<'a, 's> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    names: &'a Names,
    pub sets: &'s mut SetNames<'a>,
    pub rule: RuleId,
    pub function: &'a Function,
    hoisted: BTreeSet<Variable>,
    pub enclosing: Vec<Enclosing>,
}

impl<'a> FunctionWriter<'a, '_> {
    fn item(&mut self) -> TokenStream {
        let (heading, name) = (self.heading(), &self.names.functions[self.rule.index()]);
        let visibility = self.grammar.starts.contains(&self.rule).then(|| quote!(pub(super)));
        let level = self.function.takes_level.then(|| quote!(, level: u16));
        let body = self.block(&self.function.body);
        let variables = self.hoisted.iter().map(|variable| variable.name());
        let p = if body.is_empty() { quote!(_) } else { quote!(p) };
        let sync = if mentions_sync(body.clone()) { quote!(sync) } else { quote!(_) };
        quote! {
            #heading
            #visibility fn #name(#p: &mut Parser, #sync: Sync #level) {
                #(let mut #variables;)*
                #body
            }
        }
    }

    fn heading(&self) -> TokenStream {
        let (rule, text) = (&self.grammar[self.rule], self.grammar.rule_text(self.rule));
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
        if self.function.takes_level {
            doc.extend(quote! {
                ///
                /// Takes only the operators of `level` and above, counted from 1 for the loosest.
            });
        }
        doc
    }

    pub fn token(&self, token: TokenId) -> TokenStream {
        let name = &self.names.tokens[token.index()];
        quote!(Token::#name)
    }

    /// Whether the step takes a token that is known to be the right one.
    pub fn is_bump(&self, step: usize) -> bool {
        let Step::Do(Op::Take(take), _) = &self.function.flow.steps[step] else { return false };
        let known = &self.function.known[step];
        match take.kind {
            Some(kind) => known.single() == Some(kind),
            None => known.is_subset(&take.accepts),
        }
    }

    /// Whether one of the block's own statements is a `let`.
    pub fn declares(&self, block: &[Statement]) -> bool {
        block.iter().any(|statement| match statement {
            Statement::Do(step) => {
                matches!(&self.function.flow.steps[*step], Step::Do(op, _) if op.mark_written().is_some())
            }
            Statement::Switch { arms, default, .. } if arms.len() == 1 => {
                self.declares(&arms[0]) || self.declares(default)
            }
            _ => false,
        })
    }

    pub fn sync_with(&mut self, set: &TokenSet, role: &str, rule: RuleId) -> TokenStream {
        if set.is_empty() {
            return quote!(sync);
        }
        let set = self.sets.name(set, role, rule);
        quote!(sync.with(#set))
    }

    pub fn resync(&mut self, wanted: &TokenSet) -> TokenStream {
        let sync = self.sync_with(wanted, "in", self.rule);
        quote! { p.resync(#sync); }
    }

    pub fn op(&mut self, step: usize) -> TokenStream {
        let Step::Do(op, _) = &self.function.flow.steps[step] else { return TokenStream::new() };
        let variable = Variable::of(op);
        let mark = variable.map(Variable::name);
        let declare =
            variable.filter(|variable| !self.hoisted.contains(variable)).map(|_| quote!(let));
        let verb = |rule: RuleId, plain, collapsing| {
            let is_plain = self.grammar[rule].node == NodePolicy::Always;
            let (verb, rule) =
                (if is_plain { plain } else { collapsing }, &self.names.rules[rule.index()]);
            quote! { p.#verb(#mark, Rule::#rule); }
        };
        match op {
            Op::Take(_) if self.is_bump(step) => quote! { p.bump(); },
            Op::Take(take) => self.expect(take),
            Op::Call(call) => self.call(call),
            Op::Recover(follow) => {
                let sync = self.sync_with(follow, "in", self.rule);
                quote! { p.recover(#sync); }
            }
            Op::Resync(wanted) => self.resync(wanted),
            Op::Nest => quote! { let Some(sync) = p.nest(sync) else { return }; },
            Op::Open(_) => quote! { #declare #mark = p.open(); },
            Op::Chain(_) => quote! { #declare #mark = p.chain(); },
            Op::Close(_, rule) => verb(*rule, quote!(close), quote!(collapse)),
            Op::Defer(_, rule) => verb(*rule, quote!(defer), quote!(defer_collapse)),
            Op::Mistake(_, message) => {
                let message = Literal::u16_unsuffixed(*message);
                quote! { p.mistake(#mark, #message); }
            }
            Op::CloseChain(_) => quote! { p.close_chain(#mark); },
            Op::Rewind(_) => quote! { p.rewind(#mark); },
            Op::Resume => quote! { p.resume(); },
            Op::Rename(name) => {
                let name = self.token(*name);
                quote! { p.rename(#name); }
            }
            Op::Jump => TokenStream::new(),
        }
    }

    fn expect(&mut self, take: &Take) -> TokenStream {
        let kind = take.kind.map(|kind| self.token(kind));
        if take.kind.is_some() && take.accepts.single() == take.kind {
            return quote! { p.expect(#kind, sync); };
        }
        let set =
            self.sets.name(&take.accepts, if kind.is_some() { "name_in" } else { "in" }, self.rule);
        match kind {
            Some(name) => quote! { p.expect_name(#name, #set, sync); },
            None => quote! { p.expect_any(#set, sync); },
        }
    }

    fn call(&mut self, call: &Call) -> TokenStream {
        let sync = match call.position {
            Position::Tail => {
                let function =
                    function_value(self.plan, self.names, quote!(), call.rule, call.level);
                return quote! { p.tail(#function, sync); };
            }
            Position::Last => quote!(sync),
            Position::Inner => {
                let follow = self.sets.name(&call.follow, "after", call.rule);
                quote!(sync.with(#follow))
            }
        };
        let (name, level) =
            (&self.names.functions[call.rule.index()], Literal::u16_unsuffixed(call.level));
        let level = self.plan.functions[&call.rule].takes_level.then(|| quote!(, #level));
        quote! { #name(p, #sync #level); }
    }
}

fn mentions_sync(code: TokenStream) -> bool {
    code.into_iter().any(|tree| match tree {
        proc_macro2::TokenTree::Ident(name) => name == "sync",
        proc_macro2::TokenTree::Group(group) => mentions_sync(group.stream()),
        _ => false,
    })
}
