//! The code that builds each type from a node.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::layout;
use super::model::{Member, Model, Origin, Type};
use crate::emit::print::prelude;
use crate::emit::typed;
use crate::emit::typed::reader::{self, Product, Slot, VariantId, initializer};
use crate::grammar::{RuleId, Symbol};

pub(super) fn module(model: &Model, ast: &typed::Module<'_>, direct: &[RuleId]) -> TokenStream {
    let (prelude, token) = (prelude(), &model.imports.token);
    let stack_bytes = layout::stack_bytes(&model.types, model.readers.len());
    let readers = model.readers.iter().map(|cases| {
        let (rule, ty) = (cases.rule.index(), &model.types[model.type_of[&cases.rule]]);
        let (name, generics, kind) = (&ty.name, ty.generics(), &ast.names.rules[rule]);
        let (handle, shapes) = (&ast.scope.handles[rule], &ast.scope.shapes);
        let function = &ast.names.functions[rule];
        let direct = direct.contains(&cases.rule);
        let direct = direct.then(|| quote!(, first by direct::#function, with lexer::advance));
        let start = ast.grammar.starts.contains(&cases.rule).then(|| quote!(, start #kind #direct));
        let stack = Literal::usize_unsuffixed(stack_bytes[model.type_of[&cases.rule]]);
        let oracle =
            cases.needs_matcher().then(|| quote!(let mut oracle = o.oracle(Rule::#kind as u16);));
        let lifetime = ty.borrows.then(|| quote!('s));
        let (made, holds) = (typed::made(ast.grammar, cases.rule), typed::holds(cases));
        let body = reader::body(model, ast.grammar, ast.names, cases);
        quote! {
            impl<'s> v2::OwnRule<'s, Language> for owned::#name #generics {
                const RULE: u16 = Rule::#kind as u16;
                const MADE: Made = Made::#made;
                const HOLDS: Holds = Holds::#holds;
                const STACK_BYTES: usize = #stack;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn read(c: &mut Cursor<'_, '_>, o: Owner<'_, 's>) -> Option<Self> {
                    #oracle
                    #body
                }
            }

            v2::owned_node!(#name #lifetime from #handle in #shapes #start);
        }
    });
    let direct = (!direct.is_empty()).then(|| {
        quote!(
            use super::direct;
            use super::super::lexer;
        )
    });
    quote! {
        #[allow(unreachable_code, unreachable_patterns, unused_assignments, unused_variables)]
        mod read {
            #prelude
            use ll1gen_runtime::v2::{self, Box, End, Holds, Made, Owner, Vec};
            use super::super::{Errors, Language, Parse, Parser, Rule, Start, Token, ast, owned};
            #direct

            type Handle<'a> = v2::Handle<'a, Language>;
            type Cursor<'a, 'b> = v2::Cursor<'a, 'b, Language>;

            #(#readers)*

            impl<'s> v2::Own<'s, Language> for owned::#token<'s> {
                #[inline(always)]
                fn own(child: Handle<'_>, o: Owner<'_, 's>) -> Option<Self> {
                    o.token(child).map(|(text, span)| Self { text, span })
                }
            }
        }
    }
}

impl Model {
    pub(super) fn member(&self, variant: VariantId, field: usize) -> &Member {
        let mut members = self.variant(variant).1.members.iter();
        members.find(|member| member.field == field).expect("a slot is a member")
    }

    /// The enum of a field that can hold several things.
    pub(super) fn choice(&self, variant: VariantId, field: usize) -> Option<&Type> {
        let ty = &self.types[self.member(variant, field).target?];
        matches!(ty.cases[0].origin, Origin::Symbol(_)).then_some(ty)
    }

    /// The variant, given the value of each member and its span.
    pub(super) fn value(
        &self,
        variant: VariantId,
        values: Vec<TokenStream>,
        span: TokenStream,
    ) -> TokenStream {
        let (ty, case) = self.variant(variant);
        let path = ty.path(case);
        if case.is_tuple {
            return quote!(#path(#(#values)*));
        }
        let fields =
            case.members.iter().zip(values).map(|(it, value)| initializer(&it.name, value));
        let fields: Vec<_> = fields.chain(ty.has_span.then(|| quote!(span: #span))).collect();
        if fields.is_empty() && !ty.is_struct() { path } else { quote!(#path { #(#fields),* }) }
    }
}

impl Product for Model {
    const HAS_ORACLE: bool = true;

    fn slots(&self, variant: VariantId) -> Vec<Slot> {
        let slot = |it: &Member| Slot { field: it.field, name: it.name.clone(), holder: it.holder };
        self.variant(variant).1.members.iter().map(slot).collect()
    }

    fn empty_list(&self, _: VariantId, _: usize, length: Option<TokenStream>) -> TokenStream {
        length.map_or(quote!(Vec::new()), |length| quote!(Vec::with_capacity(#length)))
    }

    fn finished_list(&self, _: VariantId, _: usize, list: &Ident) -> TokenStream {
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
        self.value(variant, values, quote!(c.span()))
    }
}
