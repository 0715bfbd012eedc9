//! Lua 5.4, from the grammar in its manual.

include!(concat!(env!("OUT_DIR"), "/lua.rs"));
