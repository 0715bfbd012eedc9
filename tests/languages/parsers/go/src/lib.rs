//! Go 1.19, from the grammar in its specification.

include!(concat!(env!("OUT_DIR"), "/go.rs"));
