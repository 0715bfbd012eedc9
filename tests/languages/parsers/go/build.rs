fn main() -> Result<(), ll1gen::Error> {
    ll1gen::Builder::new("../../../published/go.ebnf").typed_nodes(false).compile()
}
