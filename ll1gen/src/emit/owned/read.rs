//! The code that builds each type from a node.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::layout::Sizes;
use super::model::{Member, Model, Origin, Type};
use crate::emit::print::prelude;
use crate::emit::typed;
use crate::emit::typed::reader::{self, Product, Slot, VariantId, initializer};
use crate::grammar::Symbol;
use crate::typed::reader::{Branch, Cases, Look, Part};

pub(super) fn module(model: &Model, ast: &typed::Module<'_>) -> TokenStream {
    let (prelude, token, sizes) = (prelude(), &model.imports.token, Sizes::new(&model.types));
    let readers = model.readers.iter().map(|cases| {
        let (rule, ty) = (cases.rule.index(), &model.types[model.type_of[&cases.rule]]);
        let (name, generics, kind) = (&ty.name, ty.generics(), &ast.names.rules[rule]);
        let (handle, shapes) = (&ast.scope.handles[rule], &ast.scope.shapes);
        let start = ast.grammar.starts.contains(&cases.rule).then(|| quote!(, start #kind));
        let stack = Literal::usize_unsuffixed(model.stack_bytes(&sizes, cases));
        let oracle =
            cases.needs_matcher().then(|| quote!(let mut oracle = o.oracle(Rule::#kind as u16);));
        let lifetime = ty.borrows.then(|| quote!('s));
        let body = reader::body(model, ast.names, cases);
        quote! {
            impl<'s> v2::OwnRule<'s, Language> for owned::#name #generics {
                const RULE: u16 = Rule::#kind as u16;
                const STACK_BYTES: usize = #stack;

                #[inline]
                fn read(c: &mut Cursor<'_, '_>, o: &mut Owner<'s>) -> Option<Self> {
                    #oracle
                    #body
                }
            }

            v2::owned_node!(#name #lifetime from #handle in #shapes #start);
        }
    });
    quote! {
        #[allow(unreachable_code, unreachable_patterns, unused_assignments, unused_variables)]
        mod read {
            #prelude
            use ll1gen_runtime::v2::{self, Box, End, Owner, Vec};
            use super::super::{Element, Errors, Language, Parse, Parser, Rule, Start, Token, ast, owned};

            type Cursor<'a, 'b> = v2::Cursor<'a, 'b, Language>;

            #(#readers)*

            impl<'s> v2::Own<'s, Language> for owned::#token<'s> {
                #[inline]
                fn own(child: Element<'_>, o: &mut Owner<'s>) -> Option<Self> {
                    o.token(child).map(|(text, span)| Self { text, span })
                }
            }
        }
    }
}

impl Model {
    fn member(&self, variant: VariantId, field: usize) -> &Member {
        let mut members = self.variant(variant).1.members.iter();
        members.find(|member| member.field == field).expect("a slot is a member")
    }

    /// The enum of a field that can hold several things.
    fn choice(&self, variant: VariantId, field: usize) -> Option<&Type> {
        let ty = &self.types[self.member(variant, field).target?];
        matches!(ty.cases[0].origin, Origin::Symbol(_)).then_some(ty)
    }

    /// What one level takes in an unoptimised build, where no two temporaries share their place.
    /// Building is the hungriest; the least is left for the recursion of a user's function.
    fn stack_bytes(&self, sizes: &Sizes, cases: &Cases) -> usize {
        const LEAST: usize = 1536;
        const FIXED: usize = 900;
        let own = sizes.of(Some(self.type_of[&cases.rule]));
        (FIXED + 8 * own + self.frame(sizes, cases)).max(LEAST)
    }

    fn frame(&self, sizes: &Sizes, cases: &Cases) -> usize {
        let own = sizes.of(Some(self.type_of[&cases.rule]));
        let of_case = |(branch, &index): (&Branch, &usize)| {
            let members = &self.variant(VariantId { rule: cases.rule, index }).1.members;
            let variables: usize = members.iter().map(|member| sizes.member(member) + 8).sum();
            3 * variables + self.temporaries(sizes, members, branch)
        };
        own + cases.branches.iter().zip(&cases.variants).map(of_case).sum::<usize>()
    }

    fn temporaries(&self, sizes: &Sizes, members: &[Member], branch: &Branch) -> usize {
        let of_field = |field: Option<usize>| {
            let member = members.iter().find(|member| Some(member.field) == field);
            member.map_or(0, |it| if it.is_boxed { 8 } else { sizes.of(it.target) })
        };
        let of_part = |part: &Part| match part {
            Part::Child(child) => 16 + 4 * of_field(child.field),
            Part::Choice(all) => all.iter().map(|it| self.temporaries(sizes, members, it)).sum(),
            Part::Refusal => 0,
            Part::Loop { body, .. } => self.temporaries(sizes, members, body),
            Part::Value { cases, field } => 2 * of_field(*field) + self.frame(sizes, cases),
        };
        let of_look =
            |look: &Look| 8 + 2 * look.symbols.len() + 3 * 96 * usize::from(look.ahead > 0);
        branch.looks.iter().map(of_look).chain(branch.parts.iter().map(of_part)).sum()
    }
}

impl Product for Model {
    const HAS_ORACLE: bool = true;

    fn slots(&self, variant: VariantId) -> Vec<Slot> {
        let slot = |it: &Member| Slot { field: it.field, name: it.name.clone(), holder: it.holder };
        self.variant(variant).1.members.iter().map(slot).collect()
    }

    fn empty_list(&self) -> TokenStream {
        quote!(Vec::new())
    }

    fn finished_list(&self, list: &Ident) -> TokenStream {
        quote!(#list)
    }

    fn tells_tokens_apart(&self, variant: VariantId, field: usize) -> bool {
        self.choice(variant, field).is_some()
    }

    fn take(
        &self,
        variant: VariantId,
        field: usize,
        symbol: Symbol,
        wanted: TokenStream,
    ) -> Option<TokenStream> {
        let case = self.choice(variant, field).map(|ty| ty.case(Origin::Symbol(symbol)));
        case.is_none_or(|case| case.is_tuple).then(|| quote!(o.child(c, #wanted)?))
    }

    fn wrap(
        &self,
        variant: VariantId,
        field: usize,
        symbol: Symbol,
        value: Option<TokenStream>,
    ) -> TokenStream {
        // A child is boxed as it is taken, and a value that is made here is boxed here.
        let is_nested = matches!(symbol, Symbol::Rule(rule) if self.is_nested(rule));
        let boxed =
            |member: &Member, value| if member.is_boxed { quote!(Box::new(#value)) } else { value };
        let inner = |member: &Member, value| if is_nested { boxed(member, value) } else { value };
        let member = self.member(variant, field);
        let Some(ty) = self.choice(variant, field) else { return inner(member, quote!(#value)) };
        let case = ty.case(Origin::Symbol(symbol));
        let (path, value) =
            (ty.path(case), value.map(|value| inner(&case.members[0], value)).into_iter());
        boxed(member, quote!(#path #((#value))*))
    }

    fn make(&self, variant: VariantId, values: Vec<TokenStream>) -> TokenStream {
        let (ty, case) = self.variant(variant);
        let path = ty.path(case);
        if case.is_tuple {
            return quote!(#path(#(#values)*));
        }
        let fields =
            case.members.iter().zip(values).map(|(it, value)| initializer(&it.name, value));
        let fields: Vec<_> = fields.chain(ty.has_span.then(|| quote!(span: c.span()))).collect();
        if fields.is_empty() && !ty.is_struct() { path } else { quote!(#path { #(#fields),* }) }
    }
}
