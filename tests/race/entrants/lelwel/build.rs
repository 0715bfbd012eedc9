use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for name in ["json", "pascal"] {
        lelwel::build(&format!("src/{name}/{name}.llw"));
        // lelwel always writes to the same file.
        fs::rename(out.join("generated.rs"), out.join(format!("{name}.rs")))?;
    }
    Ok(())
}
