//! JavaScript, from ANTLR's grammar and a side file.

include!(concat!(env!("OUT_DIR"), "/javascript_javascript.rs"));
