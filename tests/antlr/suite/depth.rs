//! Deep input, with the default limits, in a debug build on a small stack.

use ll1gen::Builder;
use ll1gen_antlr_tests::GENERATED;
use ll1gen_runtime::for_generator::tables_of;
use ll1gen_runtime::{Dynamic, ErrorKind, Parser, Recovery};
use test_support::cycles::cycles;
use test_support::{antlr, in_parallel, on_small_stack};

const DEPTH: usize = 200;

/// The grammars with cycles that are ambiguous at every level and yet need the whole phrase to be
/// decided, and how many they have. Those are too costly at `DEPTH`.
const COSTLY: [(&str, usize); 6] = [
    ("odin", 3),
    ("scss", 1),
    ("sql_databricks", MOST_COSTLY),
    ("sql_mysql_Positive-Technologies", 1),
    ("sql_tsql", 1),
    ("vhdl_vhdl2008", 2),
];
const COSTLY_DEPTH: usize = 20;
/// Each takes seconds to be refused, so after this many a grammar is tried only at `COSTLY_DEPTH`.
const MOST_COSTLY: usize = 4;

fn first_error(parser: &mut Parser<Dynamic>, tokens: Vec<u16>) -> Option<ErrorKind> {
    let parse = parser.parse_tokens("", tokens.into_iter().map(|kind| (kind, 0..0)));
    parse.errors().first().map(|error| error.kind())
}

/// How many cycles were tried, how many were not in the language, and how many are too costly.
fn try_cycles(name: &str, parser: Parser<Dynamic>) -> [usize; 3] {
    let (all, mut parser) = (cycles(tables_of(&parser)), parser.recovery(Recovery::None));
    let (mut invalid, mut costly) = (0, 0);
    for cycle in &all {
        let depth = if costly < MOST_COSTLY { DEPTH } else { COSTLY_DEPTH };
        if first_error(&mut parser, cycle.tokens(3)).is_some() {
            invalid += 1;
        } else if let Some(kind) = first_error(&mut parser, cycle.tokens(depth)) {
            assert_eq!(kind, ErrorKind::TooCostly, "{name}: {:?}", cycle.tokens(1));
            assert_eq!(first_error(&mut parser, cycle.tokens(COSTLY_DEPTH)), None, "{name}");
            costly += 1;
        }
    }
    [all.len(), invalid, costly]
}

#[test]
fn each_cycle_of_rules_can_nest_two_hundred_times() {
    let counts = in_parallel(GENERATED, |&(name, parser)| {
        on_small_stack(move || try_cycles(name, parser()))
    });
    let with_names = GENERATED.iter().zip(&counts).map(|(&(name, _), counts)| (name, counts[2]));
    let mut costly: Vec<_> = with_names.filter(|&(_, count)| count > 0).collect();
    costly.sort();
    let is_built = |(name, _): &(&str, usize)| GENERATED.iter().any(|it| it.0 == *name);
    assert_eq!(costly, Vec::from_iter(COSTLY.into_iter().filter(is_built)));
    let [tried, invalid] = [0, 1].map(|index| counts.iter().map(|it| it[index]).sum::<usize>());
    eprintln!("{tried} cycles, of which {invalid} gave no sentence");
    assert!(invalid * 20 <= tried && (tried > 20 || GENERATED.is_empty()));
}

/// What opens a level, what stands innermost, and what closes a level.
const JAVA: [[&str; 3]; 5] = [
    ["(", "1", ")"],
    ["f(", "1", ")"],
    ["if (a) { ", "b();", " }"],
    ["a -> f(", "1", ")"],
    ["new A() { Object a = ", "1", "; }"],
];

#[test]
fn java_takes_two_hundred_levels_and_gives_one_error_for_a_hundred_thousand() {
    let Some(entry) = antlr::entries().into_iter().find(|it| it.name == "java_java8") else {
        return;
    };
    let grammar = Builder::new("start.ebnf").text(entry.with_start()).load().unwrap();
    let generated = GENERATED.iter().find(|it| it.0 == entry.name).map(|it| it.1());
    let nested = |[open, inside, close]: [&str; 3], depth| {
        let (before, after) = if open.starts_with("if") { ("", "") } else { ("x = ", ";") };
        let body = format!("{}{inside}{}", open.repeat(depth), close.repeat(depth));
        format!("class A {{ void m() {{ {before}{body}{after} }} }}")
    };
    for mut parser in generated.into_iter().chain([grammar.parser()]) {
        on_small_stack(|| {
            for construct in JAVA {
                assert_eq!(parser.parse(&nested(construct, DEPTH)).errors(), [], "{construct:?}");
                let errors = parser.validate(&nested(construct, 100_000));
                let kinds = Vec::from_iter(errors.iter().map(|error| error.kind()));
                assert_eq!(kinds, [ErrorKind::TooDeep], "{construct:?}");
            }
        });
    }
}
