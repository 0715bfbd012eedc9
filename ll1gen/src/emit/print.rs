//! From token streams to the text of the file.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Item;

/// A module that `cargo fmt` leaves alone. It is checked in, so lints of the future must not apply.
pub(super) fn module(declaration: &str, about: &str, items: TokenStream) -> String {
    let mut out = format!(
        "\n/// {about}\n#[rustfmt::skip]\n\
         #[allow(dead_code, unused_imports, unused_mut, clippy::all, clippy::pedantic)]\n\
         {declaration} {{\n"
    );
    let mut file: syn::File = syn::parse2(items).expect("the emitter writes Rust");
    let mut previous = None;
    for item in std::mem::take(&mut file.items) {
        // Short items of one kind stand together, and all others apart.
        let is_short = matches!(item, Item::Use(_) | Item::Const(_) | Item::Type(_));
        let kind = std::mem::discriminant(&item);
        if previous.replace(kind).is_some_and(|previous| previous != kind || !is_short) {
            out.push('\n');
        }
        file.items = vec![item];
        for line in prettyplease::unparse(&file).lines() {
            out.extend([if line.is_empty() { "" } else { "    " }, line, "\n"]);
        }
    }
    out + "}\n"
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
