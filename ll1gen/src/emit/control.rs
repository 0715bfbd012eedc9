//! The `if`, `match` and `while` of a rule function.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::rules::FunctionWriter;
use crate::grammar::{TokenId, TokenSet};
use crate::plan::{Label, Statement};
use crate::rewrite::flow::{Arm, Condition, Op, Step};

/// A larger First set is tested by its name, and not spelt out as a pattern.
const MOST_IN_PATTERN: usize = 8;

/// A loop or a labelled block around what is being written.
pub(super) struct Enclosing {
    label: Label,
    is_named: bool,
}

/// A switch, with the resync before it if it has one.
struct Fork<'a> {
    resync: Option<&'a TokenSet>,
    arms: Vec<(&'a Arm, &'a [Statement])>,
    default: &'a [Statement],
}

/// How a switch with one arm is written.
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
        let steps = &self.function.flow.steps;
        let resync = match block.first()? {
            Statement::Do(step) => match &steps[*step] {
                Step::Do(Op::Resync(wanted), _) => Some(wanted),
                _ => None,
            },
            _ => None,
        };
        let (Statement::Switch { step, arms, default }, rest) =
            block[usize::from(resync.is_some())..].split_first()?
        else {
            return None;
        };
        let Step::Switch(switch) = &steps[*step] else { return None };
        let arms: Vec<_> = switch.arms.iter().zip(arms.iter().map(Vec::as_slice)).collect();
        Some((Fork { resync, arms, default }, rest))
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
            && let [(arm, round)] = choice.arms[..]
            && choice.default == [Statement::Break(Label::Loop(head))]
            && (rest.is_empty() || !self.declares(round))
            && (choice.resync.is_none() || arm.conditions.is_empty())
        {
            let (test, round) = self.test(choice.resync, arm, round);
            let (round, rest) = (self.block(round), self.block(rest));
            return quote! { while #test { #round #rest } };
        }
        let body = self.block(body);
        quote! { loop { #body } }
    }

    fn branch(&mut self, choice: Fork<'a>, ends_block: bool) -> TokenStream {
        let Fork { resync, arms, default } = choice;
        let is_fused = matches!(arms[..], [(arm, _)] if arm.conditions.is_empty());
        let before = resync.filter(|_| !is_fused).map(|wanted| self.resync(wanted)).into_iter();
        let [(arm, then)] = arms[..] else {
            let arms: Vec<_> = arms.into_iter().map(|(arm, block)| self.arm(arm, block)).collect();
            let default = self.arm_body(default);
            return quote! { #(#before;)* match p.peek() { #(#arms)* _ => #default } };
        };
        let form = self.form(arm, then, default, ends_block);
        let (test, then) = self.test(resync.filter(|_| is_fused), arm, then);
        let negated = if arm.conditions.is_empty() { quote!(!#test) } else { quote!(!(#test)) };
        let (yes, no) = (self.block(then), self.block(default));
        let code = match form {
            Form::Skip => quote! { #test; },
            Form::If => quote! { if #test { #yes } },
            Form::Unless => quote! { if #negated { #no } },
            Form::LeaveUnless => quote! { if #negated { #no } #yes },
            Form::LeaveIf => quote! { if #test { #yes } #no },
            Form::ElseIf => quote! { if #test { #yes } else #no },
            Form::Else => quote! { if #test { #yes } else { #no } },
        };
        quote! { #(#before;)* #code }
    }

    fn form(
        &self,
        arm: &Arm,
        then: &'a [Statement],
        default: &'a [Statement],
        ends_block: bool,
    ) -> Form {
        let eaten = self.eaten(arm, then);
        // Code that is moved out of the `else` must not hide a variable from what follows it.
        let can_move = |block| !jumps_away(block) && (ends_block || !self.declares(block));
        let is_one_if = || match self.choice(default) {
            Some((Fork { resync: None, arms, default }, [])) if arms.len() == 1 => {
                let form = self.form(arms[0].0, arms[0].1, default, true);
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

    /// The arm's one token and the rest of its block, if that begins by taking the token.
    fn eaten(&self, arm: &Arm, block: &'a [Statement]) -> Option<(TokenId, &'a [Statement])> {
        let [Statement::Do(step), rest @ ..] = block else { return None };
        let token = arm.tokens.as_ref()?.single()?;
        (arm.conditions.is_empty() && self.function.is_bump(*step)).then_some((token, rest))
    }

    /// The condition of an `if` or `while`, and what is left of the block if that takes the token.
    fn test(
        &mut self,
        resync: Option<&TokenSet>,
        arm: &Arm,
        block: &'a [Statement],
    ) -> (TokenStream, &'a [Statement]) {
        let conditions = arm.conditions.iter().map(|condition| self.condition(condition));
        let conditions: Vec<_> = conditions.collect();
        let Some(tokens) = &arm.tokens else { return (quote!(#(#conditions)&&*), block) };
        let sync = resync.map(|wanted| self.sync_with(&wanted.difference(tokens), "in", self.rule));
        let eaten = self.eaten(arm, block).map(|(token, rest)| (self.token(token), rest));
        let test = match (eaten, sync, tokens.single()) {
            (Some((token, rest)), Some(sync), _) => {
                return (quote!(p.eat_more(#token, #sync)), rest);
            }
            (Some((token, rest)), None, _) => return (quote!(p.eat(#token)), rest),
            (None, Some(sync), _) => {
                let set = self.sets.name(tokens, "in", self.rule);
                quote!(p.more(#set, #sync))
            }
            (None, None, Some(token)) => {
                let token = self.token(token);
                quote!(p.at(#token))
            }
            (None, None, None) => {
                let set = self.sets.name(tokens, "in", self.rule);
                quote!(p.at_any(#set))
            }
        };
        (quote!(#test #(&& #conditions)*), block)
    }

    fn arm(&mut self, arm: &Arm, block: &'a [Statement]) -> TokenStream {
        let mut guards: Vec<_> =
            arm.conditions.iter().map(|condition| self.condition(condition)).collect();
        let pattern = match &arm.tokens {
            Some(tokens) if tokens.len() > MOST_IN_PATTERN && self.sets.is_first(tokens) => {
                let set = self.sets.name(tokens, "in", self.rule);
                guards.insert(0, quote!(p.at_any(#set)));
                quote!(_)
            }
            Some(tokens) => self.pattern(tokens),
            None => quote!(_),
        };
        let guard = (!guards.is_empty()).then(|| quote!(if #(#guards)&&*));
        let body = self.arm_body(block);
        quote! { #pattern #guard => #body }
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

    fn pattern(&self, tokens: &TokenSet) -> TokenStream {
        let tokens = tokens.iter().map(|token| self.token(token));
        quote!(#(#tokens)|*)
    }

    fn condition(&mut self, condition: &Condition) -> TokenStream {
        let sequences = match condition {
            Condition::LevelAtMost(0) => return quote!(level == 0),
            Condition::LevelAtMost(level) => return compare_level(quote!(<=), *level),
            Condition::LevelIs(level) => return compare_level(quote!(==), *level),
            Condition::Touching => return quote!(p.touches()),
            Condition::Chosen(choice) => return self.chooses(choice),
            Condition::Ahead(sequences) => sequences,
        };
        let mut all = Vec::new();
        for sequence in sequences {
            let tests = (1..).zip(sequence).map(|(ahead, tokens)| self.is_ahead(ahead, tokens));
            all.push(quote!(#(#tests)&&*));
        }
        if sequences.len() == 1 { quote!(#(#all)*) } else { quote!((#(#all)||*)) }
    }

    fn is_ahead(&mut self, ahead: usize, tokens: &TokenSet) -> TokenStream {
        let ahead = Literal::usize_unsuffixed(ahead);
        if let Some(token) = tokens.single().map(|token| self.token(token)) {
            return quote!(p.nth(#ahead) == #token);
        }
        let set = self.sets.name(tokens, "ahead in", self.rule);
        quote!(p.nth_in(#ahead, #set))
    }
}

fn compare_level(operator: TokenStream, level: u16) -> TokenStream {
    let level = Literal::u16_unsuffixed(level);
    quote!(level #operator #level)
}
