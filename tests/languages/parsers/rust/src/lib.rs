//! Rust, from ANTLR's grammar and a side file.

include!(concat!(env!("OUT_DIR"), "/rust.rs"));
