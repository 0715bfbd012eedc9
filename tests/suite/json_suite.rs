//! JSONTestSuite, with the checked-in parser and the interpreter.

use ll1gen_tests::parsers::BothBackEnds;
use test_support::{Outcome, RECOVERIES, files_in, shared};

#[test]
fn every_file_gets_the_right_verdict() {
    let Some(suite) = shared("conformance/json") else { return };
    let (parsers, mut count) = (BothBackEnds::new("json"), 0);
    for (folder, is_valid) in [("accept", true), ("reject", false)] {
        for path in files_in(suite.join(folder)) {
            count += 1;
            let Ok(source) = String::from_utf8(std::fs::read(&path).unwrap()) else {
                assert!(!is_valid, "{path:?}");
                continue;
            };
            assert_eq!(Outcome::of(&json::parse(&source)), parsers.parse(&source));
            for recovery in RECOVERIES {
                let errors = parsers.parse_with(&source, recovery).errors;
                assert_eq!(errors.is_empty(), is_valid, "{path:?}: {errors:?}");
            }
        }
    }
    assert_eq!(count, 283);
}
