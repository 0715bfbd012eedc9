//! The parsers under test. They need nothing from `std`, and lack no documentation.
#![no_std]
#![deny(missing_docs)]

include!(concat!(env!("OUT_DIR"), "/modules.rs"));
