fn main() -> Result<(), ll1gen::Error> {
    ll1gen::Builder::new("../../../../examples/grammars/antlr/sql_postgresql.ebnf")
        .include_dir("../../../../../shared/antlr-predicates/sql_postgresql")
        .typed_nodes(false)
        .compile()
}
