//! Python, from the grammar of lib2to3.

include!(concat!(env!("OUT_DIR"), "/python.rs"));
