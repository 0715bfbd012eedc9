//! The rule functions.

mod constants;
mod control;
mod marks;
mod test;

use std::collections::{BTreeSet, HashMap, HashSet};

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Stages;
use super::names::{Names, ident};
use super::print::{code_doc, inline_code};
use crate::grammar::words::snake_case;
use crate::grammar::{Grammar, NodePolicy, RuleId, TokenId, TokenSet};
use crate::plan::{Function, Plan, Statement, is_wide};
use crate::rewrite::flow::{Call, FunctionId, Op, Position, Step, Take};
use constants::Constants;
use control::Enclosing;
use marks::{Variable, hoisted};

/// A longer rule is shown with an alternative to a line.
const MOST_IN_HEADING: usize = 90;

pub(super) fn items(stages: Stages, names: &Names) -> TokenStream {
    let Stages { grammar, plan, .. } = stages;
    let mut constants = Constants::new(grammar, stages.sets, names);
    let identifiers = function_names(plan, names);
    let mut functions = TokenStream::new();
    for (id, function) in &plan.functions {
        let mut writer = FunctionWriter {
            grammar,
            plan,
            names,
            identifiers: &identifiers,
            constants: &mut constants,
            rule: function.purpose.rule,
            function,
            hoisted: hoisted(function),
            enclosing: Vec::new(),
        };
        functions.extend(writer.item(&identifiers[id]));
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
fn function_names(plan: &Plan, names: &Names) -> HashMap<FunctionId, Ident> {
    let mut taken: HashSet<_> = names.functions.iter().map(Ident::to_string).collect();
    let name = |(&id, function): (&FunctionId, &Function)| {
        let own = &names.functions[function.purpose.rule.index()];
        let Some(token) = function.purpose.delimiter else { return (id, own.clone()) };
        let mut name = snake_case(&format!("{own} before {}", names.tokens[token.index()]));
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        (id, ident(&name))
    };
    plan.functions.iter().map(name).collect()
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
    rule: RuleId,
    function: &'a Function,
    hoisted: BTreeSet<Variable>,
    enclosing: Vec<Enclosing>,
}

impl<'a> FunctionWriter<'a, '_> {
    fn item(&mut self, name: &Ident) -> TokenStream {
        let heading = self.heading();
        let visibility = (self.function.purpose.delimiter.is_none()
            && self.grammar.starts.contains(&self.rule))
        .then(|| quote!(pub(super)));
        let level = self.function.takes_level.then(|| quote!(, level: u16));
        let body = self.block(&self.function.body);
        let variables = self.hoisted.iter().map(|variable| variable.name());
        let p = if self.function.body.is_empty() { quote!(_) } else { quote!(p) };
        let sync = if self.function.uses_sync() { quote!(sync) } else { quote!(_) };
        quote! {
            #heading
            #visibility fn #name(#p: &mut Parser<'_>, #sync: Sync #level) {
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
                matches!(&self.function.flow.steps[*step], Step::Do(op, _) if op.mark_written().is_some())
            }
            Statement::Switch { branches, default, .. } if branches.len() == 1 => {
                self.declares(&branches[0].body) || self.declares(default)
            }
            _ => false,
        })
    }

    fn sync_with(&mut self, set: &TokenSet, role: &str, rule: RuleId) -> TokenStream {
        if set.is_empty() {
            return quote!(sync);
        }
        self.widened(set, role, rule)
    }

    fn widened(&mut self, set: &TokenSet, role: &str, rule: RuleId) -> TokenStream {
        let set = self.constants.name(set, role, rule);
        if is_wide(self.grammar) { quote!(p.with(sync, #set)) } else { quote!(sync.with(#set)) }
    }

    fn place(&self, at: TokenStream) -> TokenStream {
        if self.function.takes_level { quote!((#at, level)) } else { at }
    }

    fn resync(&mut self, wanted: &TokenSet) -> TokenStream {
        let sync = self.sync_with(wanted, "in", self.rule);
        quote!(p.resync(#sync))
    }

    /// Without its `;`.
    fn op(&mut self, step: usize) -> TokenStream {
        let Step::Do(op, _) = &self.function.flow.steps[step] else { return TokenStream::new() };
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
            Op::Take(_) if self.function.is_bump(step) => quote!(p.bump()),
            Op::Take(take) => self.expect(take),
            Op::ExpectEnd => quote!(p.expect_end(sync)),
            Op::ExpectTouch => quote!(p.expect_no_trivia()),
            Op::Call(call) => self.call(call),
            Op::Recover(follow) => {
                let sync = self.sync_with(follow, "in", self.rule);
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
            Op::Jump => TokenStream::new(),
        }
    }

    fn expect(&mut self, take: &Take) -> TokenStream {
        let kind = take.kind.map(|kind| self.token(kind));
        if take.kind.is_some() && take.accepts.single() == take.kind {
            return quote!(p.expect(#kind, sync));
        }
        let set = self.constants.name(
            &take.accepts,
            if kind.is_some() { "name_in" } else { "in" },
            self.rule,
        );
        match kind {
            Some(name) => quote!(p.expect_name(#name, #set, sync)),
            None => quote!(p.expect_any(#set, sync)),
        }
    }

    fn call(&mut self, call: &Call) -> TokenStream {
        let (name, callee) =
            (&self.identifiers[&call.function], &self.plan.functions[&call.function]);
        let mut sync = match call.position {
            Position::Tail => {
                let function = as_value(callee, quote!(#name), call.level);
                return quote!(p.tail(#function, sync));
            }
            Position::Last => quote!(sync),
            Position::Inner => self.widened(&call.follow, "after", call.rule),
        };
        if let Some(at) = call.back_at.map(Literal::u32_unsuffixed) {
            let place = self.place(quote!(#at));
            sync = quote!(p.back_at(#place, #sync));
        }
        let level = Literal::u16_unsuffixed(call.level);
        let level = callee.takes_level.then(|| quote!(, #level));
        quote!(#name(p, #sync #level))
    }
}
