//! The `if`, `match` and `while` of a rule function.

use proc_macro2::TokenStream;
use quote::quote;

use super::FunctionWriter;
use crate::flow::{Arm, Op, Step, Switch};
use crate::grammar::TokenSet;
use crate::layout::{Branch, Label, Statement};

/// A loop or a labelled block around what is being written.
pub(super) struct Enclosing {
    label: Label,
    is_named: bool,
}

/// A switch, with the resync before it if it has one.
pub(super) struct Fork<'a> {
    pub switch: &'a Switch,
    pub resync: Option<&'a TokenSet>,
    pub branches: Vec<(Vec<&'a Arm>, &'a [Statement])>,
    default: &'a [Statement],
}

/// How a switch with one branch is written.
#[derive(Clone, Copy)]
enum Form {
    /// Its test takes an optional token, and that is all.
    Skip,
    If,
    Unless,
    /// One branch jumps away, so the other needs no `else`.
    LeaveIf,
    LeaveUnless,
    ElseIf,
    Else,
}

impl Fork<'_> {
    /// The opposite of the test of its one branch.
    fn negated(&self, test: &TokenStream) -> TokenStream {
        let is_one_call = matches!(self.branches[0].0[..], [arm] if arm.conditions.is_empty())
            || self.needs_tables() && self.resync.is_none();
        if is_one_call { quote!(!#test) } else { quote!(!(#test)) }
    }
}

fn jumps_away(block: &[Statement]) -> bool {
    matches!(block.last(), Some(Statement::Break(_) | Statement::Continue(_) | Statement::Return))
}

impl<'a> FunctionWriter<'a, '_> {
    pub(super) fn block(&mut self, mut block: &'a [Statement]) -> TokenStream {
        let mut out = TokenStream::new();
        while let Some((statement, rest)) = block.split_first() {
            if let Some((choice, rest)) = self.choice(block) {
                out.extend(self.branch(choice, rest.is_empty()));
                block = rest;
                continue;
            }
            out.extend(match statement {
                Statement::Loop { head, body } => {
                    self.enclosed(Label::Loop(*head), |writer| writer.repeat(*head, body))
                }
                Statement::Labelled { next, body } => {
                    self.enclosed(Label::Block(*next), |writer| {
                        let body = writer.block(body);
                        quote! { { #body } }
                    })
                }
                _ => {
                    let simple = self.simple(statement);
                    quote! { #simple; }
                }
            });
            block = rest;
        }
        out
    }

    /// A step or a jump, without its `;`.
    fn simple(&mut self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::Do(step) => self.op(*step),
            Statement::Break(label) => self.jump(quote!(break), *label),
            Statement::Continue(head) => self.jump(quote!(continue), Label::Loop(*head)),
            Statement::Return => quote!(return),
            Statement::Switch { .. } | Statement::Loop { .. } | Statement::Labelled { .. } => {
                unreachable!("these hold blocks")
            }
        }
    }

    /// The choice that the block begins with, and what follows it.
    fn choice(&self, block: &'a [Statement]) -> Option<(Fork<'a>, &'a [Statement])> {
        let steps = &self.body.flow.steps;
        let resync = match block.first()? {
            Statement::Do(step) => match &steps[*step] {
                Step::Do(Op::Resync(wanted), _) => Some(wanted),
                _ => None,
            },
            _ => None,
        };
        let (Statement::Switch { step, branches, default }, rest) =
            block[usize::from(resync.is_some())..].split_first()?
        else {
            return None;
        };
        let Step::Switch(switch) = &steps[*step] else { return None };
        let branch =
            |it: &'a Branch| (it.arms.iter().map(|&arm| &switch.arms[arm]).collect(), &it.body[..]);
        Some((
            Fork { switch, resync, branches: branches.iter().map(branch).collect(), default },
            rest,
        ))
    }

    fn enclosed(
        &mut self,
        label: Label,
        write: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        self.enclosing.push(Enclosing { label, is_named: false });
        let code = write(self);
        let name = self.label_name(self.enclosing.len() - 1);
        match self.enclosing.pop() {
            Some(Enclosing { is_named: true, .. }) => quote! { #name: #code },
            _ => code,
        }
    }

    pub(super) fn is_in_loop(&self) -> bool {
        self.enclosing.iter().any(|enclosing| matches!(enclosing.label, Label::Loop(_)))
    }

    fn label_name(&self, depth: usize) -> TokenStream {
        let is_loop = |enclosing: &Enclosing| matches!(enclosing.label, Label::Loop(_));
        let kind = is_loop(&self.enclosing[depth]);
        let name = if kind { "'round" } else { "'choice" };
        let outer = self.enclosing[..depth].iter().filter(|outer| is_loop(outer) == kind).count();
        let number = if outer == 0 { String::new() } else { (outer + 1).to_string() };
        format!("{name}{number}").parse().expect("it is a lifetime")
    }

    fn jump(&mut self, keyword: TokenStream, label: Label) -> TokenStream {
        let depth = self
            .enclosing
            .iter()
            .rposition(|outer| outer.label == label)
            .expect("a jump stays inside");
        if depth + 1 == self.enclosing.len() && matches!(label, Label::Loop(_)) {
            return keyword;
        }
        self.enclosing[depth].is_named = true;
        let name = self.label_name(depth);
        quote!(#keyword #name)
    }

    fn repeat(&mut self, head: usize, body: &'a [Statement]) -> TokenStream {
        if let Some((choice, rest)) = self.choice(body)
            && let [(_, round)] = choice.branches[..]
            && choice.default == [Statement::Break(Label::Loop(head))]
            && (rest.is_empty() || !self.declares(round))
        {
            let (test, round) = self.test(&choice);
            let (round, rest) = (self.block(round), self.block(rest));
            return quote! { while #test { #round #rest } };
        }
        let body = self.block(body);
        quote! { loop { #body } }
    }

    fn branch(&mut self, choice: Fork<'a>, ends_block: bool) -> TokenStream {
        let [_] = choice.branches[..] else { return self.match_on(&choice) };
        let default = choice.default;
        let form = self.form(&choice, ends_block);
        if let Form::If | Form::Unless = form {
            let (tests, then) = self.nested_tests(&choice, form);
            let yes = self.block(then);
            return quote! { if #(#tests)&&* { #yes } };
        }
        let (test, then) = self.test(&choice);
        let negated = choice.negated(&test);
        let (yes, no) = (self.block(then), self.block(default));
        match form {
            Form::Skip => quote! { #test; },
            Form::LeaveUnless => quote! { if #negated { #no } #yes },
            Form::LeaveIf => quote! { if #test { #yes } #no },
            Form::ElseIf => quote! { if #test { #yes } else #no },
            Form::If | Form::Unless | Form::Else => quote! { if #test { #yes } else { #no } },
        }
    }

    fn match_on(&mut self, choice: &Fork<'a>) -> TokenStream {
        let before = choice.resync.map(|wanted| self.resync(wanted)).into_iter();
        let (subject, patterns) = match choice.needs_tables() {
            true => self.outcome(choice),
            false => {
                let patterns = choice.branches.iter().map(|(arms, _)| self.pattern(arms));
                (quote!(p.peek()), patterns.chain([quote!(_)]).collect())
            }
        };
        let blocks = choice.branches.iter().map(|&(_, block)| block).chain([choice.default]);
        let bodies = blocks.map(|block| self.arm_body(block));
        quote! { #(#before;)* match #subject { #(#patterns => #bodies)* } }
    }

    /// The test of an `if`, and those of any that are all of its block, with the innermost block.
    fn nested_tests(
        &mut self,
        choice: &Fork<'a>,
        form: Form,
    ) -> (Vec<TokenStream>, &'a [Statement]) {
        // A test that may have an `||` cannot stand beside an `&&`.
        let may_join = |fork: &Fork, form| {
            matches!((form, fork.branches[0].0.len()), (Form::Unless, _) | (Form::If, 1))
        };
        let (test, block) = match (self.test(choice), form) {
            ((test, _), Form::Unless) => (choice.negated(&test), choice.default),
            (taken, _) => taken,
        };
        if let Some((inner, [])) = self.choice(block).filter(|_| may_join(choice, form))
            && let [_] = inner.branches[..]
            && let form = self.form(&inner, true)
            && may_join(&inner, form)
        {
            let (tests, block) = self.nested_tests(&inner, form);
            return ([vec![test], tests].concat(), block);
        }
        (vec![test], block)
    }

    fn form(&self, choice: &Fork<'a>, ends_block: bool) -> Form {
        let (then, default, eaten) = (choice.branches[0].1, choice.default, self.eaten(choice));
        // Code that is moved out of the `else` must not hide a variable from what follows it.
        let can_move = |block| !jumps_away(block) && (ends_block || !self.declares(block));
        let is_one_if = || match self.choice(default) {
            Some((inner, [])) if inner.resync.is_none() && inner.branches.len() == 1 => {
                let form = self.form(&inner, true);
                !matches!(form, Form::Skip | Form::LeaveIf | Form::LeaveUnless)
            }
            _ => false,
        };
        match (eaten.map_or(then, |(_, rest)| rest), default) {
            ([], []) => Form::Skip,
            (_, []) => Form::If,
            ([], _) => Form::Unless,
            (then, _) if jumps_away(default) && can_move(then) => Form::LeaveUnless,
            (then, _) if jumps_away(then) && can_move(default) => Form::LeaveIf,
            _ if is_one_if() => Form::ElseIf,
            _ => Form::Else,
        }
    }

    /// A single call or jump needs no braces.
    fn arm_body(&mut self, block: &'a [Statement]) -> TokenStream {
        if let [only] = block
            && !self.declares(block)
            && (jumps_away(block) || matches!(only, Statement::Do(_)))
        {
            let simple = self.simple(only);
            return quote! { #simple, };
        }
        let code = self.block(block);
        quote! { { #code } }
    }
}
