//! Random grammars with parameters, beside the same grammars written out.

use ll1gen::Builder;
use test_support::random::{Rng, seeds};

const TEMPLATES: usize = 3;
const LEAVES: [&str; 9] =
    ["\"a\"", "\"b\"", "\"c\"", "\"d\"", "\"e\"", "\"f\"", "\"g\"", "t", "ID"];

/// A part of a rule with uses, and the same without them. In both, `$0` and `$1` are parameters.
type Texts = [String; 2];

/// `templates` are the rules that the part may use, each with two parameters.
fn draw(rng: &mut Rng, templates: &[Texts], leaves: &[&str], depth: usize) -> Texts {
    if depth == 0 || rng.one_in(4) {
        let leaf = rng.pick(leaves);
        return [leaf.to_string(), leaf.to_string()];
    }
    let [left, right] = [(); 2].map(|()| draw(rng, templates, leaves, depth - 1));
    if templates.is_empty() || rng.one_in(2) {
        let forms = ["( <0> <1> )", "( <0> | <1> )", "( <0> [ <1> ] )", "( <0> { \",\" <1> } )"];
        let form = rng.pick(&forms);
        return [0, 1].map(|side| form.replace("<0>", &left[side]).replace("<1>", &right[side]));
    }
    let index = rng.below(templates.len());
    let body = templates[index][1].replace('$', "#");
    let body = body.replace("#0", &left[1]).replace("#1", &right[1]);
    [format!("use{index}({}, {})", left[0], right[0]), format!("( {body} )")]
}

fn grammars(seed: u64) -> Texts {
    let (rng, mut templates) = (&mut Rng(seed), Vec::new());
    for _ in 0..TEMPLATES {
        templates.push(draw(rng, &templates, &["$0", "$1", "$0", "$1", "\"(\"", "\";\""], 2));
    }
    let [first, second] = [(); 2].map(|()| draw(rng, &templates, &LEAVES, 2));
    let field = if rng.one_in(2) { "part:" } else { "" };
    let [mut with, without] = [0, 1].map(|side| {
        let (first, second) = (&first[side], &second[side]);
        format!(
            "s = {field}{first} \"!\" {second} #One | \"?\" t ID #Two ;\nt = \"t\" ;\nID = /x/ ;\n"
        )
    });
    for (index, [body, _]) in templates.iter().enumerate() {
        // One parameter has the name of a rule, which an argument can still mean.
        with += &format!("use{index}(t, u) = {} ;\n", body.replace("$0", "t").replace("$1", "u"));
    }
    [with, without]
}

/// The generated code, or the headlines of the errors.
fn outcome(text: &str) -> Result<String, Vec<String>> {
    let headlines = |error: ll1gen::Error| {
        error.to_string().lines().filter(|it| it.starts_with("error")).map(String::from).collect()
    };
    let loaded = Builder::new("g.ebnf").text(text).owned(true).load();
    loaded.map(|grammar| grammar.generate()).map_err(headlines)
}

#[test]
fn a_grammar_has_the_code_and_the_conflicts_of_the_same_written_out() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in seeds(200) {
        let [with, without] = grammars(seed);
        let (found, wanted) = (outcome(&with), outcome(&without));
        let is_same = match (&found, &wanted) {
            // Which of a rule's many conflicts are shown depends on their order in the text.
            (Err(found), Err(wanted)) => found.iter().any(|error| wanted.contains(error)),
            _ => found == wanted,
        };
        assert!(is_same, "seed {seed}:\n{with}{without}{:?} {:?}", found.err(), wanted.err());
        let has_use = with.lines().next().unwrap().contains("use");
        *(if found.is_ok() { &mut accepted } else { &mut refused }) += usize::from(has_use);
    }
    assert!(accepted >= 30 && refused >= 5, "too weak: {accepted} accepted, {refused} refused");
}
