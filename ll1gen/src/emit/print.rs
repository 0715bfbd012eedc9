//! From token streams to the text of the file.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Item;

/// The file is checked in, so neither a user's lints nor those of the future must apply to it.
/// Under `no_implicit_prelude` the compiler does not know `rustfmt::`, so only that tool sees it.
const ATTRIBUTES: &str = "\
#[allow(dead_code, unreachable_pub, unused_imports, unused_mut, unused_qualifications)]
#[allow(clippy::all, clippy::pedantic)]
#[cfg_attr(rustfmt, rustfmt::skip)]";

/// What `no_implicit_prelude` would take away.
pub(super) fn prelude() -> TokenStream {
    quote!(
        use ::{core::prelude::v1::*, ll1gen_runtime};
    )
}

/// A module that `cargo fmt` leaves alone.
pub(super) fn module(declaration: &str, about: &str, items: TokenStream) -> String {
    let prelude = prelude();
    let file: syn::File = syn::parse2(quote!(#prelude #items)).expect("the emitter writes Rust");
    format!("\n/// {about}\n{ATTRIBUTES}\n{declaration} {{\n{}}}\n", indented(file.items))
}

fn indented(items: Vec<Item>) -> String {
    let mut out = String::new();
    let mut file: syn::File = syn::parse2(TokenStream::new()).expect("a file may be empty");
    let mut previous = None;
    for mut item in items {
        // Short items of one kind stand together, and all others apart.
        let is_short = matches!(item, Item::Use(_) | Item::Const(_) | Item::Type(_));
        let kind = std::mem::discriminant(&item);
        if previous.replace(kind).is_some_and(|previous| previous != kind || !is_short) {
            out.push('\n');
        }
        let inner = match &mut item {
            Item::Mod(module) => module.content.as_mut().map(|(_, items)| std::mem::take(items)),
            _ => None,
        };
        file.items = vec![item];
        let mut text = prettyplease::unparse(&file);
        if let Some(inner) = inner {
            text = format!("{}\n{}}}", text.trim_end_matches(['}', '\n']), indented(inner));
        }
        for line in text.lines() {
            out.extend([if line.is_empty() { "" } else { "    " }, line, "\n"]);
        }
    }
    out
}

/// What the grammar's author wrote in a `///` comment, and then `code`.
pub(super) fn written_doc(comment: &[String], code: String) -> TokenStream {
    let gap = (!comment.is_empty()).then(String::new);
    let lines = comment.iter().map(|line| as_text(line)).chain(gap);
    let code = code_doc(&[code]);
    quote!(#(#[doc = #lines])* #code)
}

/// A line of Markdown that makes no test, link or tag. Only lists and short `code` keep their meaning.
fn as_text(line: &str) -> String {
    // The compiler refuses those that change the direction of text.
    let is_hidden = |letter: char| {
        letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let words = line.split(|letter: char| letter.is_whitespace() || is_hidden(letter));
    let line: String = words.filter(|word| !word.is_empty()).flat_map(|word| [" ", word]).collect();
    let has_code = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
    let (mut out, mut is_code) = (String::new(), false);
    for (at, letter) in line.char_indices() {
        if letter == '`' && has_code {
            is_code = !is_code;
        } else if !is_code && ("\\`*_[]<>#~&|".contains(letter) || line[at..].starts_with("://")) {
            out.push('\\');
        }
        out.push(letter);
    }
    out
}

/// A doc comment that shows these lines as code, which no tool takes for a test or a link.
pub(super) fn code_doc(lines: &[String]) -> TokenStream {
    let lines: Vec<String> = match lines {
        [line] => vec![inline_code(line)],
        _ => {
            let fence =
                "`".repeat(lines.iter().map(|line| longest_quotes(line) + 1).fold(3, usize::max));
            [format!("{fence}text")]
                .into_iter()
                .chain(lines.iter().cloned())
                .chain(Some(fence))
                .collect::<Vec<_>>()
        }
    };
    let lines = lines.iter().map(|line| format!(" {}", line.trim_end()));
    quote!(#(#[doc = #lines])*)
}

pub(super) fn inline_code(text: &str) -> String {
    let quotes = "`".repeat(longest_quotes(text) + 1);
    let space = if text.contains('`') { " " } else { "" };
    format!("{quotes}{space}{text}{space}{quotes}")
}

fn longest_quotes(text: &str) -> usize {
    text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0)
}
