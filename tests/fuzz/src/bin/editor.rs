//! Any text has an outline, and is formatted without a change to its meaning or refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    ll1gen::fuzzing::outline(text);
    ll1gen::fuzzing::format(text);
});
