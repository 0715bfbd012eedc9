fn main() -> Result<(), ll1gen::Error> {
    ll1gen::Builder::new("../../../../examples/grammars/toml.ebnf").typed_nodes(false).compile()
}
