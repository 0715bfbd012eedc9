//! The code that reads the children of a node, for typed nodes and for plain data alike.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::symbols::{Symbols, as_token};
use crate::emit::names::Names;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::typed::Cardinality;
use crate::typed::reader::{Branch, Cases, Child, Look, Part, read_parts};

/// Longer choices are a `match`, as the compiler recurses over a chain of `else if`.
const MAX_CHAIN: usize = 12;

/// A variant of a rule.
#[derive(Clone, Copy)]
pub(in crate::emit) struct VariantId {
    pub rule: RuleId,
    pub index: usize,
}

/// How a field holds its children.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::emit) enum Holder {
    One,
    Optional,
    /// A `bool`.
    Flag,
    Many,
}

impl From<Cardinality> for Holder {
    fn from(cardinality: Cardinality) -> Holder {
        match cardinality {
            Cardinality::One => Holder::One,
            Cardinality::Optional => Holder::Optional,
            Cardinality::Many => Holder::Many,
        }
    }
}

/// A field as a reader fills it.
pub(in crate::emit) struct Slot {
    pub field: usize,
    pub name: Ident,
    pub holder: Holder,
}

/// What a reader builds. Its cursor is `c`.
pub(in crate::emit) trait Product {
    /// Whether the matcher settles what the next children do not. Otherwise the reader gives up.
    const HAS_ORACLE: bool;
    /// Whether the cursor is in a node, and so comes to an end. Otherwise it is in the input.
    const READS_NODE: bool = true;

    fn slots(&self, variant: VariantId) -> Vec<Slot>;
    /// `length` is code that tells about how long it will be.
    fn empty_list(
        &self,
        variant: VariantId,
        field: usize,
        length: Option<TokenStream>,
    ) -> TokenStream;
    fn finished_list(&self, variant: VariantId, field: usize, list: &Ident) -> TokenStream;
    /// Whether it matters to the field which of its tokens a child is.
    fn tells_tokens_apart(&self, variant: VariantId, field: usize) -> bool;
    /// The value of the current child, which must be `wanted`. `None` if nothing of it is kept.
    fn take(
        &self,
        variant: VariantId,
        field: usize,
        symbol: Symbol,
        wanted: TokenStream,
    ) -> Option<TokenStream>;
    /// Makes the value of a child, if it has one, into that of its field.
    fn wrap(
        &self,
        variant: VariantId,
        field: usize,
        symbol: Symbol,
        value: Option<TokenStream>,
    ) -> TokenStream;
    /// The variant, given the value of each slot.
    fn make(&self, variant: VariantId, values: Vec<TokenStream>) -> TokenStream;
}

/// The statements of a function that returns the product of a node, if its children fit.
pub(in crate::emit) fn body<P: Product>(
    product: &P,
    grammar: &Grammar,
    names: &Names,
    cases: &Cases,
) -> TokenStream {
    let writer = Writer { product, symbols: Symbols { grammar, names }, whole: cases };
    match &cases.branches[..] {
        [_] => {
            let Block(statements, value) = writer.case(cases, 0, First::Unknown);
            quote!(#statements #value)
        }
        _ => writer.cases(cases),
    }
}

/// `name: value`, or the name alone if that is the value.
pub(in crate::emit) fn initializer(name: &Ident, value: TokenStream) -> TokenStream {
    if *name == value.to_string() { value } else { quote!(#name: #value) }
}

/// What the test of a branch has found out about its first child.
#[derive(Clone, Copy, PartialEq)]
enum First {
    Unknown,
    /// It is the token that the branch begins by passing over,
    Seen,
    /// and the test has done so.
    Eaten,
}

/// The variant that is being read, and its variables.
struct Frame {
    variant: VariantId,
    slots: Vec<Slot>,
    /// The fields that are read in one place outside any choice, by a plain `let`.
    direct: Vec<usize>,
}

/// Code that has a value, or is only statements.
struct Block(TokenStream, Option<TokenStream>);

struct Writer<'a, P> {
    product: &'a P,
    symbols: Symbols<'a>,
    /// Those of the node, as against those of the values in it.
    whole: &'a Cases,
}

impl<P: Product> Writer<'_, P> {
    fn cases(&self, cases: &Cases) -> TokenStream {
        self.choice(&cases.branches, |index, first| self.case(cases, index, first))
    }

    fn case(&self, cases: &Cases, index: usize, first: First) -> Block {
        let (branch, is_whole) = (&cases.branches[index], std::ptr::eq(cases, self.whole));
        let variant = VariantId { rule: cases.rule, index: cases.variants[index] };
        let slots = self.product.slots(variant);
        let is_once = |field: &usize| {
            slots
                .iter()
                .any(|it| it.field == *field && matches!(it.holder, Holder::One | Holder::Optional))
        };
        let read = read_parts(&branch.parts).iter();
        let direct = read.filter_map(|part| sole_field(part)?).filter(is_once).collect();
        let frame = Frame { variant, slots, direct };
        let (mut variables, mut values) = (Vec::new(), Vec::new());
        for slot in &frame.slots {
            let name = variable(&slot.name);
            let (empty, value) = match slot.holder {
                Holder::One => (quote!(None), quote!(#name?)),
                Holder::Optional => (quote!(None), quote!(#name)),
                Holder::Flag => (quote!(false), quote!(#name)),
                Holder::Many => {
                    // In each round of a loop, counting to the end would take quadratic time.
                    let length = self.symbols.count(&branch.parts, slot.field).filter(|_| is_whole);
                    let empty = self.product.empty_list(variant, slot.field, length);
                    (empty, self.product.finished_list(variant, slot.field, &name))
                }
            };
            if frame.direct.contains(&slot.field) {
                values.push(quote!(#name));
            } else {
                variables.push(quote!(let mut #name = #empty;));
                values.push(value);
            }
        }
        let statements = self.sequence(&frame, &branch.parts, first);
        let value = self.product.make(variant, values);
        let end = (is_whole && P::READS_NODE).then(|| quote!(c.end()?;));
        let value = if is_whole { quote!(Some(#value)) } else { value };
        Block(quote!(#(#variables)* #statements #end), Some(value))
    }

    fn sequence(&self, frame: &Frame, parts: &[Part], first: First) -> TokenStream {
        let known = |index| if index == 0 { first } else { First::Unknown };
        let parts = read_parts(parts);
        parts
            .iter()
            .enumerate()
            .map(|(index, part)| self.statement(frame, part, known(index)))
            .collect()
    }

    fn statement(&self, frame: &Frame, part: &Part, first: First) -> TokenStream {
        let slot = |field| frame.slots.iter().find(|slot| Some(slot.field) == field);
        match (part, sole_field(part).map(slot), symbols_of(part)) {
            (_, Some(Some(slot)), _) if slot.holder != Holder::Flag => {
                let Block(statements, value) = self.value(frame, slot.field, part, first);
                let name = variable(&slot.name);
                match (slot.holder, frame.direct.contains(&slot.field)) {
                    (Holder::Many, _) => quote!(#statements #name.push(#value);),
                    (Holder::One, true) => quote!(#statements let #name = #value;),
                    (_, true) => quote!(#statements let #name = Some(#value);),
                    (_, false) => quote!(#statements #name = Some(#value);),
                }
            }
            (_, Some(flag), Some(symbols)) => {
                let flag = flag.map(|flag| variable(&flag.name)).into_iter();
                let skip = self.skip(&symbols, first);
                quote!(#skip #(#flag = true;)*)
            }
            (Part::Choice(branches), ..) => self.choice(branches, |index, first| {
                Block(self.sequence(frame, &branches[index].parts, first), None)
            }),
            (Part::Loop { body, runs_once: false }, ..) => {
                let (test, first) = self.condition(body);
                let body = self.sequence(frame, &body.parts, first);
                quote!(while #test { #body })
            }
            (Part::Loop { body, runs_once: true }, ..) => {
                let tests = self.test(body, 0);
                let test = match &body.looks[..] {
                    [Look { symbols, is_negated: false, .. }]
                        if tests.len() == 1 && symbols.len() == 1 =>
                    {
                        quote!(#(#tests)*)
                    }
                    _ => quote!((#(#tests)&&*)),
                };
                let body = self.sequence(frame, &body.parts, First::Unknown);
                quote!(loop { #body if !#test { break; } })
            }
            (Part::Refusal, ..) => quote!(return None;),
            _ => unreachable!("a value has a field, unless it is refused"),
        }
    }

    fn skip(&self, symbols: &[Symbol], first: First) -> TokenStream {
        let wanted = self.symbols.wanted(symbols);
        match first {
            First::Unknown => quote!(c.skip(#wanted)?;),
            First::Seen => quote!(c.bump();),
            First::Eaten => TokenStream::new(),
        }
    }

    /// For a part that gives exactly one child to the field.
    fn value(&self, frame: &Frame, field: usize, part: &Part, first: First) -> Block {
        let (product, variant) = (self.product, frame.variant);
        let alike = |all: &Vec<_>| all.len() == 1 || !product.tells_tokens_apart(variant, field);
        let (symbol, statements, value) = match (symbols_of(part).filter(alike), part) {
            (Some(symbols), _) => {
                let value = product.take(variant, field, symbols[0], self.symbols.wanted(&symbols));
                (symbols[0], value.is_none().then(|| self.skip(&symbols, first)), value)
            }
            (_, Part::Value { cases, .. }) => {
                (Symbol::Rule(cases.rule), None, Some(self.cases(cases)))
            }
            (_, Part::Choice(branches)) => {
                let arm = |index: usize, first| {
                    self.value(frame, field, &branches[index].parts[0], first)
                };
                return Block(TokenStream::new(), Some(self.choice(branches, arm)));
            }
            _ => unreachable!("a loop has no sole field"),
        };
        Block(quote!(#statements), Some(product.wrap(variant, field, symbol, value)))
    }

    fn choice(&self, branches: &[Branch], block: impl Fn(usize, First) -> Block) -> TokenStream {
        let (_, tested) = branches.split_last().expect("a choice has a branch");
        let braced = |Block(statements, value)| quote!({ #statements #value });
        let last = block(tested.len(), First::Unknown);
        let by_token =
            tested.iter().filter(|branch| self.symbols.pattern(branch).is_some()).count();
        if by_token < 2 && tested.len() < MAX_CHAIN {
            let mut arms = Vec::from_iter(tested.iter().enumerate().map(|(index, branch)| {
                let (test, first) = self.condition(branch);
                let block = braced(block(index, first));
                quote!(if #test #block)
            }));
            arms.extend((!last.0.is_empty() || last.1.is_some()).then(|| braced(last)));
            return quote!(#(#arms)else*);
        }
        let arm = |block: Block| match block {
            Block(statements, Some(value)) if statements.is_empty() => quote!(#value,),
            block => braced(block),
        };
        let arms = tested.iter().enumerate().map(|(index, branch)| {
            let pattern = self.symbols.pattern(branch);
            let tests = self.test(branch, usize::from(pattern.is_some()));
            let guard = (!tests.is_empty()).then(|| quote!(if #(#tests)&&*));
            let (pattern, arm) = (pattern.unwrap_or(quote!(_)), arm(block(index, seen(branch))));
            quote!(#pattern #guard => #arm)
        });
        let last = arm(last);
        quote!(match c.token() { #(#arms)* _ => #last })
    }

    /// The test of an `if` or a `while`, which may pass over the first child.
    fn condition(&self, branch: &Branch) -> (TokenStream, First) {
        let tests = self.test(branch, 0);
        match &branch.parts[..] {
            [Part::Child(Child { symbol, field: None, .. }), ..]
                if tests.len() == 1 && seen(branch) == First::Seen =>
            {
                let token = self.symbols.name(*symbol);
                (quote!(c.eat(#token)), First::Eaten)
            }
            _ => (quote!(#(#tests)&&*), seen(branch)),
        }
    }

    /// The conditions of a branch, apart from its first `known` looks.
    fn test(&self, branch: &Branch, known: usize) -> Vec<TokenStream> {
        let steps = branch.steps.as_ref().filter(|_| P::HAS_ORACLE).map(|steps| {
            let steps = steps.iter().copied().map(Literal::u32_unsuffixed);
            quote!([#(#steps),*].contains(&oracle.step(c)?))
        });
        let is_alone = branch.looks.len() - known + usize::from(steps.is_some()) == 1;
        branch.looks[known..]
            .iter()
            .map(|look| self.symbols.look(look, is_alone))
            .chain(steps)
            .collect()
    }
}

/// No field begins with an underscore.
pub(in crate::emit) fn variable(field: &Ident) -> Ident {
    let is_taken = ["c", "o", "oracle", "visitor"].iter().any(|name| field == name);
    if is_taken { format_ident!("_{field}") } else { field.clone() }
}

fn seen(branch: &Branch) -> First {
    match (branch.parts.first(), branch.looks.first()) {
        (Some(Part::Child(_)), Some(look)) if !look.is_negated => First::Seen,
        _ => First::Unknown,
    }
}

/// If the part is exactly one child or value, whichever way it goes: its field, or that it has none.
fn sole_field(part: &Part) -> Option<Option<usize>> {
    match part {
        Part::Child(Child { field, .. }) | Part::Value { field, .. } => Some(*field),
        Part::Choice(branches) => {
            let of = |branch: &Branch| {
                if let [only] = &branch.parts[..] { sole_field(only) } else { None }
            };
            of(&branches[0]).filter(|&field| branches[1..].iter().all(|it| of(it) == Some(field)))
        }
        Part::Loop { .. } | Part::Refusal => None,
    }
}

/// What a part with a sole field can be, if that is one rule or any of several tokens.
fn symbols_of(part: &Part) -> Option<Vec<Symbol>> {
    let token = |branch: &Branch| match &branch.parts[..] {
        [Part::Child(child)] => as_token(child.symbol).map(Symbol::Token),
        _ => None,
    };
    match part {
        Part::Child(child) => Some(vec![child.symbol]),
        Part::Choice(branches) => branches.iter().map(token).collect(),
        _ => None,
    }
}
