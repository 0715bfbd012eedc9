fn main() -> Result<(), ll1gen::Error> {
    ll1gen::Builder::new("../../../../examples/grammars/antlr/javascript_javascript.ebnf")
        .include_dir("../../../../../shared/antlr-predicates/javascript_javascript")
        .typed_nodes(false)
        .compile()
}
