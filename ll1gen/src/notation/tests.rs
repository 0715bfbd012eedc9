use super::*;

#[test]
fn loads() {
    let mut sources = Sources::default();
    let root = sources.add("a.ebnf".into(), "%include \"b\"\n%skip S1 // x\n%greedy \"else\"\n%contextual 'else'\nID = /[a-z]+/ | D+ ; D1 = '0'..'9'; D = D1; S1=' ';\n x = a:ID* #A | &(ID '+') ε;".into());
    let mut diagnostics = Vec::new();
    let grammar = load(
        root,
        &mut sources,
        None,
        &mut |_| Ok("E -> E + ID | else | ε".into()),
        &mut diagnostics,
    );
    assert!(diagnostics.is_empty(), "{diagnostics:?}");
    let names: Vec<_> = grammar.unwrap().tokens.into_iter().map(|token| token.name).collect();
    assert_eq!(names, ["End", "Invalid", "+", "ID", "else", "Gap", "S1"]);
}
