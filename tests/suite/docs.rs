//! The grammars that the manual shows.

use ll1gen::Builder;
use test_support::{files_in, in_repository};

#[test]
fn every_ebnf_fence_is_a_valid_grammar() {
    let mut pages = files_in(in_repository("docs"));
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(in_repository("README.md"));
    let mut fences = 0;
    for page in pages {
        let text = std::fs::read_to_string(&page).unwrap();
        for (start, opener) in text.match_indices("```ebnf\n") {
            let (before, rest) = text.split_at(start + opener.len());
            let (grammar, _) = rest.split_once("```").expect("the fence is closed");
            // Blank lines make a message name the line in the page.
            let grammar = "\n".repeat(before.lines().count()) + grammar;
            if let Err(error) = Builder::new(&page).text(grammar).load() {
                panic!("{error}");
            }
            fences += 1;
        }
    }
    assert!(fences >= 10, "only {fences} fences were found");
}
