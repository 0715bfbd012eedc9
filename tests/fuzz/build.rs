//! Generates the parsers that the target `parsers` runs.

fn main() -> Result<(), ll1gen::Error> {
    let grammars = [
        "../../examples/json/json.ebnf",
        "../../examples/pascal/pascal.ebnf",
        "../../examples/grammars/template.ebnf",
        "../../examples/grammars/toml.ebnf",
        "../grammars/late.ebnf",
        "../grammars/lists.ebnf",
        "grammars/choices.ebnf",
        "grammars/layout.ebnf",
    ];
    grammars.into_iter().try_for_each(|grammar| ll1gen::Builder::new(grammar).owned(true).compile())
}
