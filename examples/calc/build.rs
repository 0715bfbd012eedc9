fn main() -> Result<(), ll1gen::Error> {
    ll1gen::compile("calc.ebnf")
}
