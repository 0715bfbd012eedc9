fn main() -> Result<(), ll1gen::Error> {
    ll1gen::Builder::new("calc.ebnf").owned(true).compile()
}
