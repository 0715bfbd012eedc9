//! Generates the C-minus parser, if its grammar is beside the checkout.

const CMINUS: &str = "../../../shared/textbook/cminus.ebnf";

fn main() -> Result<(), ll1gen::Error> {
    println!("cargo::rustc-check-cfg=cfg(cminus)");
    if std::path::Path::new(CMINUS).exists() {
        println!("cargo::rustc-cfg=cminus");
        ll1gen::compile(CMINUS)?;
    }
    Ok(())
}
