fn main() -> Result<(), ll1gen::Error> {
    ll1gen::Builder::new("../../../../../shared/antlr/sql_sqlite/SQLiteParser.g4")
        .typed_nodes(false)
        .compile()
}
