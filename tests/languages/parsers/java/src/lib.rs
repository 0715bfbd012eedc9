//! Java 8, from ANTLR's grammar.

include!(concat!(env!("OUT_DIR"), "/Java8Parser.rs"));
