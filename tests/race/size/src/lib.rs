//! What all the programs share.

/// Prints how many errors `count` finds in the file that the first argument names.
pub fn run(count: impl Fn(&str) -> usize) {
    let path = std::env::args().nth(1).expect("a file is named");
    println!("{}", count(&std::fs::read_to_string(path).expect("the file can be read")));
}
