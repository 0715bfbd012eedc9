//! Generates the parsers that have the module `owned`, those of the part `lines`, and that of C-minus
//! if its grammar is beside the checkout.

const CMINUS: &str = "../../../shared/textbook/cminus.ebnf";

fn main() -> Result<(), ll1gen::Error> {
    for grammar in ["../../examples/json/json.ebnf", "../../examples/grammars/iso-pascal.ebnf"] {
        ll1gen::Builder::new(grammar).owned(true).compile()?;
    }
    ll1gen::compile("../../examples/grammars/toml.ebnf")?;
    ll1gen::compile("grammars/query.ebnf")?;
    ll1gen::compile("../programs/curly/curly.ebnf")?;
    println!("cargo::rustc-check-cfg=cfg(cminus)");
    if std::path::Path::new(CMINUS).exists() {
        println!("cargo::rustc-cfg=cminus");
        ll1gen::compile(CMINUS)?;
    }
    Ok(())
}
