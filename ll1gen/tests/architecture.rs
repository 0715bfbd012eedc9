//! Reads the sources of both crates, and holds that their modules depend on each other one way.
//!
//! A name counts for the module that defines it, whichever re-exports lead there. Tests do not count.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::UseTree;

/// From the root of the crate.
type ModulePath = Vec<String>;

#[derive(Default)]
struct Module {
    /// In the order of their declarations.
    children: Vec<String>,
    /// Each name that a `use` brings in, with the path that is written there.
    imports: BTreeMap<String, Vec<String>>,
    /// Every path that is written in it.
    paths: Vec<Vec<String>>,
}

#[derive(Default)]
struct Crate(BTreeMap<ModulePath, Module>);

impl Crate {
    fn read(folder: &str) -> Crate {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder).join("src");
        let mut all = Crate::default();
        all.add(Vec::new(), tokens_of(&source.join("lib.rs")), &source);
        all
    }

    fn add(&mut self, path: ModulePath, source: TokenStream, folder: &Path) {
        let mut module = Module::default();
        let tokens: Vec<_> = source.into_iter().collect();
        let is_last = |token: &TokenTree| match token {
            TokenTree::Punct(punct) => punct.as_char() == ';',
            TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
            _ => false,
        };
        for item in tokens.split_inclusive(is_last).filter(|item| !item.iter().any(is_exempt)) {
            let is_keyword = |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "mod" || word == "use");
            match &item[item.iter().position(is_keyword).unwrap_or(item.len())..] {
                [TokenTree::Ident(word), name, end] if word == "mod" => {
                    let inner = folder.join(name.to_string());
                    let file = Some(inner.with_extension("rs")).filter(|file| file.exists());
                    let source = match end {
                        TokenTree::Group(body) => body.stream(),
                        _ => tokens_of(&file.unwrap_or(inner.join("mod.rs"))),
                    };
                    self.add(joined(&path, name), source, &inner);
                    module.children.push(name.to_string());
                }
                [_, tree @ ..] if !tree[0].to_string().starts_with('<') => {
                    let tree = tree.iter().filter(|token| token.to_string() != ";").cloned();
                    module.import(&[], &syn::parse2(tree.collect()).unwrap());
                }
                _ => module.find_paths(item.iter().cloned().collect()),
            }
        }
        self.0.insert(path, module);
    }

    /// The innermost module on the way to what `path` names in `from`, unless that is another crate's.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<ModulePath> {
        let Some((name, rest)) = path.split_first() else { return Some(from.to_vec()) };
        let module = &self.0[from];
        match name.as_str() {
            "crate" => self.resolve(&[], rest),
            "self" => self.resolve(from, rest),
            "super" => self.resolve(from.split_last()?.1, rest),
            _ if module.children.contains(name) => self.resolve(&joined(from, name), rest),
            _ => match module.imports.get(name).filter(|import| import[0] != *name) {
                Some(import) => self.resolve(from, &[import, rest].concat()),
                None => Some(from.to_vec()),
            },
        }
    }

    /// From a module to those of its siblings that it or anything inside it uses, with an example.
    fn uses(&self) -> BTreeMap<ModulePath, BTreeMap<ModulePath, String>> {
        let mut uses = BTreeMap::<_, BTreeMap<_, _>>::new();
        for (from, module) in &self.0 {
            for path in &module.paths {
                let Some(to) = self.resolve(from, path) else { continue };
                if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                    let example = format!("{} uses {}", from.join("::"), path.join("::"));
                    uses.entry(from[..=fork].to_vec())
                        .or_default()
                        .entry(to[..=fork].to_vec())
                        .or_insert(example);
                }
            }
        }
        uses
    }

    /// The uses that are part of a circle.
    fn circles(&self) -> Vec<String> {
        let uses = self.uses();
        let leads = |from: &ModulePath, to: &ModulePath| {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
            while let Some(next) = pending.pop() {
                pending.extend(
                    uses.get(next)
                        .into_iter()
                        .flat_map(BTreeMap::keys)
                        .filter(|&used| seen.insert(used)),
                );
            }
            seen.contains(to)
        };
        let all = uses
            .iter()
            .flat_map(|(from, used)| used.iter().map(move |(to, example)| (from, to, example)));
        all.filter(|(from, to, _)| leads(to, from)).map(|(.., example)| example.clone()).collect()
    }

    /// The uses of a stage by one that `lib.rs` declares before it.
    fn out_of_order(&self) -> Vec<String> {
        let (uses, stages) = (self.uses(), &self.0[&Vec::new()].children);
        let pairs = (0..stages.len())
            .flat_map(|early| (early..stages.len()).map(move |late| (early, late)));
        pairs
            .filter_map(|(early, late)| {
                uses.get(&stages[early..=early])?.get(&stages[late..=late]).cloned()
            })
            .collect()
    }
}

impl Module {
    fn import(&mut self, prefix: &[String], tree: &UseTree) {
        let (name, alias) = match tree {
            UseTree::Path(path) => return self.import(&joined(prefix, &path.ident), &path.tree),
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(prefix, tree));
            }
            UseTree::Glob(_) => return self.paths.push(prefix.to_vec()),
            UseTree::Name(name) => (&name.ident, &name.ident),
            UseTree::Rename(rename) => (&rename.ident, &rename.rename),
        };
        let path = if name == "self" { prefix.to_vec() } else { joined(prefix, name) };
        let alias =
            if alias == "self" { prefix.last().unwrap().clone() } else { alias.to_string() };
        self.paths.push(path.clone());
        self.imports.insert(alias, path);
    }

    /// The code in `quote!` and in a macro's definition is compiled elsewhere.
    fn find_paths(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (Vec::<String>::new(), 0);
        for token in tokens {
            let last = path.last().map(String::as_str);
            match token {
                TokenTree::Punct(punct) if punct.as_char() == ':' => colons += 1,
                TokenTree::Punct(punct)
                    if punct.as_char() == '!' && last == Some("macro_rules") =>
                {
                    return;
                }
                TokenTree::Punct(punct) if punct.as_char() == '!' => {}
                TokenTree::Ident(name) if std::mem::take(&mut colons) == 2 => {
                    path.push(name.to_string())
                }
                other => {
                    if let (TokenTree::Group(group), false) = (&other, last == Some("quote")) {
                        self.find_paths(group.stream());
                    }
                    self.paths
                        .extend(Some(std::mem::take(&mut path)).filter(|path| path.len() > 1));
                    path.extend(matches!(other, TokenTree::Ident(_)).then(|| other.to_string()));
                    colons = 0;
                }
            }
        }
        self.paths.extend(Some(path).filter(|path| path.len() > 1));
    }
}

fn tokens_of(file: &Path) -> TokenStream {
    fs::read_to_string(file).unwrap().parse().unwrap()
}

/// Whether this is the attribute of a test, or of a generated parser.
fn is_exempt(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket)
        && ["[cfg(test", "[cfg(all(test", "[rustfmt::skip]"]
            .iter()
            .any(|gate| token.to_string().replace(' ', "").starts_with(gate))
}

fn joined(path: &[String], name: impl ToString) -> Vec<String> {
    path.iter().cloned().chain([name.to_string()]).collect()
}

#[test]
fn modules_depend_on_each_other_one_way_and_stages_in_their_order() {
    let faults = ["ll1gen-runtime", "ll1gen"]
        .map(Crate::read)
        .map(|all| (all.circles(), all.out_of_order()));
    assert!(
        faults.iter().all(|(circles, late)| circles.is_empty() && late.is_empty()),
        "{faults:#?}"
    );
}

#[test]
fn a_circle_is_found_at_any_depth_and_through_exports() {
    let source = "
        mod early { fn f() { crate::Late::new(); } }
        mod late {
            pub struct Late;
            pub use b::B;
            mod a { mod inner { use super::super::{B, Late}; } }
            mod b { use super::c; }
            mod c { fn f(_: super::a::A) {} }
            mod d { use super::a; #[cfg(test)] use crate::last; }
        }
        mod last {}
        pub use late::Late;";
    let mut all = Crate::default();
    all.add(Vec::new(), source.parse().unwrap(), Path::new(""));
    let circle = [
        "late::a::inner uses super::super::B",
        "late::b uses super::c",
        "late::c uses super::a::A",
    ];
    assert_eq!(all.circles(), circle);
    assert_eq!(all.out_of_order(), ["early uses crate::Late::new"]);
}
