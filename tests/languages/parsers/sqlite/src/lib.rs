//! SQLite's SQL, from ANTLR's grammar.

include!(concat!(env!("OUT_DIR"), "/SQLiteParser.rs"));
