//! Generates the parsers that the target `parsers` runs.

fn main() -> Result<(), ll1gen::Error> {
    [
        "../../examples/grammars/iso-pascal.ebnf",
        "../../examples/json/json.ebnf",
        "../grammars/late.ebnf",
        "../grammars/lists.ebnf",
    ]
    .into_iter()
    .try_for_each(|grammar| ll1gen::Builder::new(grammar).typed_nodes(false).compile())
}
