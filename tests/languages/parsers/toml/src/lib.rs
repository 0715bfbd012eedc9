//! TOML 1.0, from the example grammar.

include!(concat!(env!("OUT_DIR"), "/toml.rs"));
