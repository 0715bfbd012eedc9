fn main() -> Result<(), ll1gen::Error> {
    ll1gen::compile("../../../../examples/json/json.ebnf")?;
    ll1gen::compile("../../../../examples/grammars/iso-pascal.ebnf")
}
