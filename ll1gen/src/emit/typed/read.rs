//! The functions that open sound nodes.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Module;
use crate::emit::print::prelude;
use crate::emit::typed::reader::{self, Holder, Product, Slot, VariantId, initializer};
use crate::grammar::{RuleId, Symbol};
use crate::typed::reader::Cases;

impl Module<'_> {
    fn reader(&self, cases: &Cases) -> TokenStream {
        let (rule, body) = (cases.rule, reader::body(self, self.grammar, self.names, cases));
        let (name, kind) = (&self.names.functions[rule.index()], &self.scope.kinds[rule.index()]);
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn #name<'a>(c: &mut Cursor<'a, '_>) -> Option<ast::#kind<'a>> {
                #body
            }
        }
    }

    pub(super) fn read_module<'r>(&self, readers: impl Iterator<Item = &'r Cases>) -> TokenStream {
        let readers = readers.map(|cases| self.reader(cases));
        let (prelude, name) = (prelude(), |rule: RuleId| &self.names.rules[rule.index()]);
        let stand_ins = self.rules().filter(|&rule| !self.shapes.stand_ins(rule).is_empty());
        let stand_ins = stand_ins.map(|rule| {
            let name = name(rule);
            let set = self.shapes.stand_ins(rule).iter().copied().map(Literal::u64_unsuffixed);
            quote!(Rule::#name => &[#(#set),*])
        });
        let may_be_tokens = self.rules().filter(|&rule| self.shapes.may_be_token(rule));
        let admits_tokens = match &Vec::from_iter(may_be_tokens.map(name))[..] {
            [] => quote!(false),
            names => quote!(::core::matches!(self, #(Rule::#names)|*)),
        };
        quote! {
            /// Opens sound nodes. What these functions refuse is matched against its shape.
            #[allow(unreachable_code, unreachable_patterns, unused_assignments, unused_variables)]
            mod read {
                #prelude
                use ll1gen_runtime::v2::{self, End, Gathering, Symbol};
                use super::super::{Language, Rule, Token, ast};

                type Cursor<'a, 'b> = v2::Cursor<'a, 'b, Language>;

                #(#readers)*

                impl v2::Wanted for Token {
                    #[inline]
                    fn admits(self, child: Symbol) -> bool {
                        child == Symbol::token(self as u16)
                    }

                    #[inline]
                    fn admits_nodes(self) -> bool {
                        false
                    }
                }

                impl v2::Wanted for Rule {
                    #[inline]
                    fn admits(self, child: Symbol) -> bool {
                        let stand_ins: &[u64] = match self {
                            #(#stand_ins,)*
                            _ => &[],
                        };
                        child == Symbol::rule(self as u16) || child.is_in(stand_ins)
                    }

                    #[inline]
                    fn admits_tokens(self) -> bool {
                        #admits_tokens
                    }
                }
            }
        }
    }
}

impl Product for Module<'_> {
    const HAS_ORACLE: bool = false;

    fn slots(&self, VariantId { rule, index }: VariantId) -> Vec<Slot> {
        let fields = &self.shapes.variants(rule)[index].fields;
        let names = &self.variants[rule.index()][index].fields;
        let slot = |field: usize| {
            let holder = Holder::from(fields[field].cardinality);
            Slot { field, name: names[field].clone(), holder }
        };
        (0..fields.len()).map(slot).collect()
    }

    fn empty_list(&self, _: VariantId, _: usize, _: Option<TokenStream>) -> TokenStream {
        quote!(Gathering::default())
    }

    fn finished_list(&self, _: VariantId, _: usize, list: &Ident) -> TokenStream {
        quote!(#list.finish())
    }

    fn tells_tokens_apart(&self, _: VariantId, _: usize) -> bool {
        false
    }

    fn take(&self, _: VariantId, _: usize, _: Symbol, wanted: TokenStream) -> Option<TokenStream> {
        Some(quote!(c.child(#wanted)?))
    }

    fn wrap(&self, _: VariantId, _: usize, _: Symbol, value: Option<TokenStream>) -> TokenStream {
        quote!(#value)
    }

    fn make(&self, VariantId { rule, index }: VariantId, values: Vec<TokenStream>) -> TokenStream {
        let (kind, names) = (&self.scope.kinds[rule.index()], &self.variants[rule.index()][index]);
        let variant = &names.variant;
        let fields = names.fields.iter().zip(values).map(|(name, value)| initializer(name, value));
        let fields = (!names.fields.is_empty()).then(|| quote!({ #(#fields),* }));
        quote!(ast::#kind::#variant #fields)
    }
}
