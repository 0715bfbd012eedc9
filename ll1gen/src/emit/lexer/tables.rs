//! Writes what the runtime needs to know of a lexer.

use ll1gen_runtime::for_generator::Lex;
use ll1gen_runtime::v2::{Instruction, LookAround};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::ModeNames;
use super::contexts::CodedContext;
use crate::grammar::{Command, ModeId, Newline, TokenId};
use crate::lexer::{Contextual, Lexer, LookAroundTables, ModeLexer, Program, Tables};

pub(super) struct Writer<'a> {
    pub lexer: &'a Lexer,
    pub names: &'a [ModeNames],
    pub contexts: &'a [CodedContext],
    pub token_names: &'a [Ident],
}

impl Writer<'_> {
    /// `LEXER`
    pub fn lexer(&self) -> TokenStream {
        let Lexer { modes, contextual, lexing, .. } = self.lexer;
        let modes = modes.iter().zip(self.names).map(|(mode, names)| self.mode(mode, names));
        let commands = lexing.commands.iter().map(|&(token, it)| self.command(token, it));
        let commands = method(quote!(with_commands), commands);
        let layout = lexing.newline.as_ref().map(|newline| self.layout(newline));
        let context = contextual.as_ref().map(|contextual| self.context(contextual));
        let look_around =
            self.lexer.look_around.as_ref().map(|_| quote!(.with_look_around(&LOOK_AROUND)));
        quote! {
            pub(super) static LEXER: rt::Lexer<'_> = rt::Lexer::new(&[#(#modes),*]) #commands #layout #context #look_around;
        }
    }

    /// The keywords, the lexicon and the automaton of each mode, and `PROGRAM` and `LOOK_AROUND`
    /// if they are needed.
    pub fn lexicons(&self) -> TokenStream {
        let modes = self.lexer.modes.iter().zip(self.names);
        let lexicons = modes.map(|(mode, names)| self.lexicon(mode, names));
        let program = program(&self.lexer.enclosed.program);
        let look_around = self.lexer.look_around.as_ref().map(look_around);
        quote!(#(#lexicons)* #program #look_around)
    }

    fn kind(&self, token: TokenId) -> TokenStream {
        let name = &self.token_names[token.index()];
        quote!(Token::#name as u16)
    }

    fn kinds(&self, tokens: &[TokenId]) -> impl Iterator<Item = TokenStream> {
        tokens.iter().map(|&token| self.kind(token))
    }

    fn mode(
        &self,
        mode: &ModeLexer,
        ModeNames { lexicon, next_token, .. }: &ModeNames,
    ) -> TokenStream {
        let is_scanned = self.lexer.has_state() && self.lexer.contextual.is_none();
        let short_cut = is_scanned.then(|| quote!(.with_short_cut(#next_token)));
        let empty = mode.empty.iter().map(|&token| self.kind(token));
        let starts = method(
            quote!(with_starts),
            mode.dfa.starts.iter().map(|&it| Literal::u16_unsuffixed(it).into_token_stream()),
        );
        quote!(rt::Mode::new(&#lexicon) #short_cut #starts #(.or_empty(#empty))*)
    }

    fn command(&self, token: TokenId, command: Command) -> TokenStream {
        let index = |mode: ModeId| Literal::u16_unsuffixed(mode.0);
        let (variant, argument) = match command {
            Command::Push(mode) => (quote!(Push), Some(index(mode).into_token_stream())),
            Command::Pop => (quote!(Pop), None),
            Command::Enter(mode) => (quote!(Enter), Some(index(mode).into_token_stream())),
            Command::As(other) => (quote!(As), Some(self.kind(other))),
            Command::More => (quote!(More), None),
        };
        let (kind, argument) = (self.kind(token), argument.iter());
        quote!((#kind, rt::Command::#variant #((#argument))*))
    }

    fn layout(&self, newline: &Newline) -> TokenStream {
        let pair = |&(first, second): &(TokenId, TokenId)| {
            let (first, second) = (self.kind(first), self.kind(second));
            quote!((#first, #second))
        };
        let kinds = [newline.token, newline.seen_as, newline.skipped_as].map(|it| self.kind(it));
        let outside = method(quote!(outside), newline.brackets.iter().map(pair));
        let inside = method(quote!(inside), newline.blocks.iter().map(pair));
        let after = method(quote!(after), self.kinds(&newline.after));
        let not_before = method(quote!(not_before), self.kinds(&newline.not_before));
        let also = method(quote!(also), self.kinds(&newline.also));
        let clauses = quote!(#outside #inside #after #not_before #also);
        let indentation = newline.indentation.iter().map(pair);
        quote!(.with_layout(rt::Layout::new(#(#kinds),*) #clauses #(.with_indentation #indentation)*))
    }

    fn context(&self, Contextual { free_text, sometimes_tight }: &Contextual) -> TokenStream {
        let free_text = method(quote!(with_free_text), self.kinds(free_text));
        let sometimes_tight = method(quote!(with_sometimes_tight), self.kinds(sometimes_tight));
        let short_cuts = self.contexts.iter().flat_map(|CodedContext { name, places, .. }| {
            places.iter().map(move |(next, allows_trivia)| {
                let word =
                    |word: &u64| format!("{word:#X}").parse::<Literal>().expect("it is a number");
                let words = next.iter().map(word);
                quote!((&[#(#words),*], #allows_trivia, #name))
            })
        });
        let short_cuts = method(quote!(with_short_cuts), short_cuts);
        quote!(.in_context(rt::Contextual::new() #free_text #sometimes_tight #short_cuts))
    }

    fn lexicon(&self, mode: &ModeLexer, names: &ModeNames) -> TokenStream {
        let ModeNames { keywords, lexicon, automaton, .. } = names;
        let first_trivia = self.kind(self.lexer.first_trivia);
        let mut value = quote!(rt::Lexicon::new(#automaton, #first_trivia));
        let mut table = None;
        if !mode.keywords.is_empty() {
            let list = mode.keywords.iter().map(|keyword| {
                let new = if keyword.any_case { quote!(any_case) } else { quote!(exact) };
                let (text, kind) = (&keyword.text, self.kind(keyword.token));
                quote!(rt::Keyword::#new(#text, #kind))
            });
            table = Some(
                quote!(static #keywords: rt::Keywords<'_> = rt::Keywords::new(&[#(#list),*]);),
            );
            value.extend(quote!(.with_keywords(&#keywords)));
        }
        value.extend(self.enclosed());
        if self.lexer.lexing.is_lenient {
            value.extend(quote!(.always_backing_up()));
        }
        if !mode.tables.prospects.is_empty() {
            let (firsts, prospects) =
                (numbers(&mode.tables.firsts), numbers(&mode.tables.prospects));
            value.extend(quote!(.with_prospects(#firsts, #prospects)));
        }
        let states = states(&mode.tables);
        quote! {
            #table
            static #lexicon: rt::Lexicon<'_> = #value;
            const #automaton: rt::Automaton<'_> = #states;
        }
    }

    fn enclosed(&self) -> TokenStream {
        let enclosed = &self.lexer.enclosed;
        let nested = enclosed.nested.iter().map(|(token, open, close)| {
            let kind = self.kind(*token);
            quote!((#kind, #open, #close))
        });
        let nested = method(quote!(with_nested), nested);
        let program = (!enclosed.program.code.is_empty()).then(|| quote!(.with_program(PROGRAM)));
        let delimited = enclosed.delimited.iter().map(|(token, opener, closer)| {
            let (kind, opener) = (self.kind(*token), Literal::u32_unsuffixed(*opener));
            quote!(rt::Delimited::new(#kind, #opener, #closer))
        });
        let delimited = method(quote!(with_delimited), delimited);
        let recursive = (!enclosed.recursive.is_empty()).then(|| {
            let list = enclosed.recursive.iter().map(|&(token, entry)| {
                let (kind, entry) = (self.kind(token), Literal::u32_unsuffixed(entry));
                quote!((#kind, #entry))
            });
            let ranks = numbers(&enclosed.ranks);
            quote!(.with_recursive(&[#(#list),*], #ranks))
        });
        quote!(#nested #program #delimited #recursive)
    }
}

/// The call of a builder's method that takes a list, unless that is empty.
fn method(name: TokenStream, list: impl Iterator<Item = TokenStream>) -> Option<TokenStream> {
    let list: Vec<_> = list.collect();
    (!list.is_empty()).then(|| quote!(.#name(&[#(#list),*])))
}

fn program(Program { code, ranges }: &Program) -> Option<TokenStream> {
    let instruction = |instruction: &Instruction| -> TokenStream {
        format!("rt::Instruction::{instruction:?}").parse().expect("`Debug` writes a variant")
    };
    let instructions = code.iter().map(instruction);
    let ranges = ranges.iter().map(|(first, last)| quote!((#first, #last)));
    (!code.is_empty()).then(|| {
        quote!(const PROGRAM: rt::Program<'_> = rt::Program::new(&[#(#instructions),*], &[#(#ranges),*]);)
    })
}

fn look_around(tables: &LookAroundTables) -> TokenStream {
    let classes = tables.classes.iter().map(|&(first, class)| {
        let class = Literal::u16_unsuffixed(class);
        quote!((#first, #class))
    });
    let subjects = tables.subjects.iter().map(|&subject| match subject {
        LookAround::LAST_TOKEN => quote!(rt::LookAround::LAST_TOKEN),
        distance => Literal::i16_unsuffixed(distance).into_token_stream(),
    });
    let (groups, answers, roots) =
        (numbers(&tables.groups), numbers(&tables.answers), numbers(&tables.roots));
    quote! {
        static LOOK_AROUND: rt::LookAround<'_> =
            rt::LookAround::new(&[#(#classes),*], #groups, &[#(#subjects),*], #answers, #roots);
    }
}

fn states(tables: &Tables) -> TokenStream {
    let Tables { classes, ranges, transitions, accepts, bodies, .. } = tables;
    let ranges = numbers(ranges);
    let [classes, transitions, accepts, bodies] =
        [classes, transitions, accepts, bodies].map(|table| numbers(table));
    quote!(rt::Automaton {
        classes: #classes,
        ranges: #ranges,
        transitions: #transitions,
        accepts: #accepts,
        bodies: #bodies,
    })
}

fn numbers<N: Copy + Into<u32>>(table: &[N]) -> TokenStream {
    let numbers = table.iter().map(|&number| Literal::u32_unsuffixed(number.into()));
    quote!(&[#(#numbers),*])
}
