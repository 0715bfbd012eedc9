fn main() -> Result<(), ll1gen::Error> {
    ll1gen::Builder::new("../../../../../shared/antlr/java_java8/Java8Parser.g4")
        .typed_nodes(false)
        .compile()
}
