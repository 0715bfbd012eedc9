//! The module `owned`: a struct or an enum for each rule, with readers and visitors.

mod data;
mod direct;
mod layout;
mod model;
mod names;
mod read;
mod types;
mod visit;

use std::str::FromStr;

use proc_macro2::TokenStream;
use quote::quote;

use super::{Stages, typed};
use crate::typed::Nested;
use direct::Direct;
use model::Model;

/// The path of a derive macro.
#[derive(Clone, Debug)]
pub(crate) struct Derive(String);

impl FromStr for Derive {
    type Err = String;

    fn from_str(text: &str) -> Result<Derive, String> {
        let is_name = |segment: &str| syn::parse_str::<syn::Ident>(segment).is_ok();
        let path = text.trim();
        let mut segments =
            path.trim_start_matches("crate::").split("::").skip(path.starts_with("::").into());
        if segments.all(is_name) {
            return Ok(Derive(path.to_owned()));
        }
        Err(format!("`{text}` is not the path of a derive macro, such as `serde::Serialize`"))
    }
}

/// The items of the module, and whether they take tokens one at a time from the lexer.
pub(super) fn items(
    stages: Stages,
    ast: &typed::Module<'_>,
    derives: &[Derive],
) -> (TokenStream, bool) {
    let nested = Nested::new(&ast.shapes);
    let mut model = Model::new(ast, &nested);
    layout::settle(&mut model.types);
    let (types, visit) = (types::items(&model, derives), visit::module(&model));
    let direct = Direct::new(&model, stages);
    let (read, direct) = (read::module(&model, ast, &direct.starts), direct.module(&model, ast));
    let data = data::module(&model);
    (quote!(#types #visit #data #read #direct), direct.is_some())
}
