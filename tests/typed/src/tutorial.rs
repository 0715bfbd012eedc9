//! The program that the tutorial builds.

include!(concat!(env!("OUT_DIR"), "/tutorial_main.rs"));
