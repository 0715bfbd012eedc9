//! JSON and Pascal by ll1gen, from the example grammars as they stand.

pub mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

pub mod pascal {
    include!(concat!(env!("OUT_DIR"), "/iso-pascal.rs"));
}
