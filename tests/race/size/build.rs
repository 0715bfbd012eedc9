fn main() -> Result<(), ll1gen::Error> {
    let builder = ll1gen::Builder::new("../../../examples/json/json.ebnf");
    builder.recovery(ll1gen::Recovery::Panic).compile()
}
