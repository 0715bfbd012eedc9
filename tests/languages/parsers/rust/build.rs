fn main() -> Result<(), ll1gen::Error> {
    ll1gen::Builder::new("../../../../examples/grammars/antlr/rust.ebnf")
        .include_dir("../../../../../shared/antlr-predicates/rust")
        .typed_nodes(false)
        .compile()
}
