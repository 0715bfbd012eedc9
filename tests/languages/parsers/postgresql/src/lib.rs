//! PostgreSQL's SQL, from ANTLR's grammar and a side file.

include!(concat!(env!("OUT_DIR"), "/sql_postgresql.rs"));
