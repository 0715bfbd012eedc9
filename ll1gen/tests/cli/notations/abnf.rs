//! The parser for a grammar in ABNF takes exactly its language.

use std::collections::BTreeSet;
use std::fs;

use ll1gen::{Builder, Grammar};
use test_support::{files_in, shared};

use crate::command::Folder;

fn abnf(text: &str) -> Grammar {
    Builder::new("g.abnf").text(text).load().unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn accepts(grammar: &Grammar, input: &str) -> bool {
    grammar.parser().recovery(ll1gen_runtime::Recovery::None).validate(input).is_empty()
}

#[test]
fn toml_is_right_on_its_test_suite() {
    let Some(folder) = shared("abnf") else { return };
    let grammar = Grammar::from_file(folder.join("toml.abnf")).unwrap();
    for (verdict, is_valid) in [("accept", true), ("reject", false)] {
        let files = files_in(folder.join("toml").join(verdict));
        assert!(files.len() > 200);
        for path in files {
            assert_eq!(
                accepts(&grammar, &fs::read_to_string(&path).unwrap()),
                is_valid,
                "{path:?}"
            );
        }
    }
}

#[test]
fn a_uri_has_nodes_for_its_parts() {
    let Some(path) = shared("abnf/uri.abnf") else { return };
    let tokens = format!("%include {path:?}\n%token scheme port segment query\n");
    let mut parsers =
        [Grammar::from_file(&path).unwrap(), Grammar::from_text(&tokens).unwrap()].into_iter();
    let plain = parsers.next().unwrap();
    for (uri, host_rule, parts) in [
        ("https://me:pw@example.com:8080/a/b?q#f", "reg-name", ["example.com", "8080", "/a/b"]),
        ("ldap://[2001:db8::7]:1/c=GB", "IP-literal", ["[2001:db8::7]", "1", "/c=GB"]),
        ("telnet://192.0.2.16:80/", "IPv4address", ["192.0.2.16", "80", "/"]),
        ("telnet://192.0.2.256:/", "reg-name", ["192.0.2.256", "", "/"]),
    ] {
        let parse = plain.parser().parse(uri);
        assert_eq!(parse.errors(), []);
        let text =
            |rule| parse.root().descendants().find(|node| node.name() == rule).unwrap().text();
        assert_eq!(["host", "port", "path-abempty"].map(text), parts);
        assert_eq!(text(host_rule), parts[0]);
    }
    let with_tokens = parsers.next().unwrap();
    let tree = with_tokens.parser().parse("ftp://1/pub//x?").sexpr();
    assert!(tree.starts_with(r#"(URI "ftp" ":""#), "{tree}");
    assert!(tree.ends_with(r#"(path-abempty "/" "pub" "/" "/" "x")) "?")"#), "{tree}");
}

#[test]
fn large_counts_are_exact() {
    let grammar = abnf("s = 300*1298( \"a\" / \"b\" \"c\" ) \".\"");
    for (count, is_valid) in [(299, false), (300, true), (777, true), (1298, true), (1299, false)] {
        assert_eq!(
            accepts(&grammar, &format!("bc{}.", "a".repeat(count - 1))),
            is_valid,
            "{count}"
        );
    }
}

#[test]
fn a_token_may_nest() {
    let folder = Folder::new();
    folder
        .write("g.abnf", "s = 1*( comment / ALPHA )\ncomment = \"(\" *( ALPHA / comment ) \")\"\n");
    folder.write("side", "%include \"g.abnf\"\n%token comment\n");
    let run = folder.pipe("a(b(c))", "parse side - --format sexpr").exits(0);
    assert_eq!(run.stdout, "(s (ALPHA \"a\") \"(b(c))\")\n");
}

#[test]
fn the_start_option_ignores_case() {
    let folder = Folder::new();
    folder.write("g.abnf", "time = Hour \":\"\nHour = \"9\"\n");
    let run = folder.pipe("9", "parse g.abnf - --format sexpr --start hOUR").exits(0);
    assert_eq!(run.stdout, "(Hour \"9\")\n");
}

/// A rule's body, whose meaning is the set of places where a match can end.
enum Body {
    Text(&'static str, &'static [&'static str]),
    Rule(usize),
    Sequence(Box<Body>, Box<Body>),
    Choice(Box<Body>, Box<Body>),
    Repeat(usize, Option<usize>, Box<Body>),
}

const RULES: usize = 3;

impl Body {
    /// It uses only rules after `rule`.
    fn random(seed: &mut u64, rule: usize, depth: usize) -> Body {
        *seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let draw = (*seed >> 33) as usize;
        let mut inner = || Box::new(Body::random(seed, rule, depth - 1));
        match draw % if depth == 0 { 3 } else { 10 } {
            2 if rule + 1 < RULES => Body::Rule(rule + 1 + draw / 16 % (RULES - rule - 1)),
            0..=2 => match draw / 16 % 5 {
                0 => Body::Text("\"a\"", &["a", "A"]),
                1 => Body::Text("%s\"ab\"", &["ab"]),
                2 => Body::Text("%x61-62", &["a", "b"]),
                3 => Body::Text("%d98", &["b"]),
                _ => Body::Text("\"\"", &[""]),
            },
            3..=5 => Body::Sequence(inner(), inner()),
            6 | 7 => Body::Choice(inner(), inner()),
            _ => {
                let min = draw / 16 % 3;
                Body::Repeat(min, [None, None, Some(min), Some(min + 2)][draw / 64 % 4], inner())
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Body::Text(text, _) => text.to_string(),
            Body::Rule(rule) => format!("R{rule}"),
            Body::Sequence(a, b) => format!("{} {}", a.text(), b.text()),
            Body::Choice(a, b) => format!("( {} / {} )", a.text(), b.text()),
            Body::Repeat(min, max, body) => {
                format!(
                    "{min}*{}( {} )",
                    max.map_or(String::new(), |max| max.to_string()),
                    body.text()
                )
            }
        }
    }

    fn ends(&self, rules: &[Body], input: &str, starts: &BTreeSet<usize>) -> BTreeSet<usize> {
        match self {
            Body::Text(_, texts) => {
                let after = |&at: &usize| {
                    texts
                        .iter()
                        .filter(move |it| input[at..].starts_with(**it))
                        .map(move |it| at + it.len())
                };
                starts.iter().flat_map(after).collect()
            }
            Body::Rule(rule) => rules[*rule].ends(rules, input, starts),
            Body::Sequence(a, b) => b.ends(rules, input, &a.ends(rules, input, starts)),
            Body::Choice(a, b) => &a.ends(rules, input, starts) | &b.ends(rules, input, starts),
            Body::Repeat(min, max, body) => {
                let mut ends = (0..*min).fold(starts.clone(), |at, _| body.ends(rules, input, &at));
                for _ in *min..max.unwrap_or(min + input.len()) {
                    ends = &ends | &body.ends(rules, input, &ends);
                }
                ends
            }
        }
    }
}

#[test]
fn random_grammars_take_exactly_their_language() {
    let mut inputs = vec![String::new()];
    for shorter in 0..40 {
        inputs.extend(['a', 'b', 'A'].map(|last| format!("{}{last}", inputs[shorter])));
    }
    let mut accepted = 0;
    for mut seed in
        0..std::env::var("LL1GEN_ABNF_GRAMMARS").map_or(60, |count| count.parse().unwrap())
    {
        let rules: Vec<_> =
            (0..RULES).map(|rule| Body::random(&mut seed, rule, 3 - rule.min(1))).collect();
        let lines =
            rules.iter().enumerate().map(|(rule, body)| format!("r{rule} = {}\n", body.text()));
        let text: String = lines.collect();
        let grammar = abnf(&text);
        for input in &inputs {
            let is_valid =
                rules[0].ends(&rules, input, &BTreeSet::from([0])).contains(&input.len());
            assert_eq!(accepts(&grammar, input), is_valid, "{text}{input:?}");
            accepted += usize::from(is_valid);
        }
    }
    assert!(accepted > 200, "{accepted}");
}
