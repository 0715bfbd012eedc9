//! The program in the README.

include!(concat!(env!("OUT_DIR"), "/readme_main.rs"));
