//! The parsers that ll1gen's are compared with.

use std::hint::black_box;

use sqlparser::dialect::{Dialect, PostgreSqlDialect, SQLiteDialect};

/// Parses, drops what it built, and says whether the text is valid.
type Accepts = Box<dyn FnMut(&str) -> bool>;

/// A name, and how to make a parser.
type Peer = (&'static str, fn() -> Accepts);

/// The peers for the language with this name.
pub fn of(language: &str) -> &'static [Peer] {
    match language {
        "Java" => &[("tree-sitter-java", || tree_sitter(tree_sitter_java::LANGUAGE.into()))],
        "Go" => &[("tree-sitter-go", || tree_sitter(tree_sitter_go::LANGUAGE.into()))],
        "Python" => &[("tree-sitter-python", || tree_sitter(tree_sitter_python::LANGUAGE.into()))],
        "TOML" => &[("toml_parser", || Box::new(toml_events))],
        "Lua" => &[
            ("full_moon", || Box::new(|text| black_box(full_moon::parse(text)).is_ok())),
            ("tree-sitter-lua", || tree_sitter(tree_sitter_lua::LANGUAGE.into())),
        ],
        "SQLite" => &[("sqlparser", || sqlparser(SQLiteDialect {}))],
        "JavaScript" => {
            &[("tree-sitter-javascript", || tree_sitter(tree_sitter_javascript::LANGUAGE.into()))]
        }
        "Rust" => &[("syn", || Box::new(|text| black_box(syn::parse_file(text)).is_ok()))],
        "PostgreSQL" => &[("sqlparser", || sqlparser(PostgreSqlDialect {}))],
        _ => &[],
    }
}

fn tree_sitter(language: tree_sitter::Language) -> Accepts {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language).expect("the versions are pinned");
    Box::new(move |text| parser.parse(text, None).is_some_and(|tree| !tree.root_node().has_error()))
}

fn toml_events(text: &str) -> bool {
    let tokens = toml_parser::Source::new(text).lex().into_vec();
    let mut events = Vec::<toml_parser::parser::Event>::with_capacity(tokens.len());
    let mut error = None::<toml_parser::ParseError>;
    toml_parser::parser::parse_document(&tokens, &mut events, &mut error);
    black_box(events);
    error.is_none()
}

fn sqlparser(dialect: impl Dialect) -> Accepts {
    Box::new(move |text| black_box(sqlparser::parser::Parser::parse_sql(&dialect, text)).is_ok())
}
