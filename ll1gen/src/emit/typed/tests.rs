use super::*;
use crate::diagnostic::{Diagnostic, Level};
use crate::source::Sources;

pub(super) fn load(rules: &str) -> Grammar {
    let mut sources = Sources::default();
    let text = format!("{rules}\nx = ID ; y = NUM ; ID = /[a-z]+/ ; NUM = /[0-9]+/ ;");
    let root = sources.add("test.ebnf".into(), text);
    let mut diagnostics = Vec::new();
    let read = &mut |_: &_| Err(std::io::ErrorKind::NotFound.into());
    crate::notation::load(root, &mut sources, None, read, &mut diagnostics)
        .unwrap_or_else(|| panic!("{diagnostics:?}"))
}

/// The variants of the first rule, as Rust without blanks and lifetimes.
fn variants(rules: &str) -> String {
    let grammar = load(rules);
    let names = Names::new(&grammar);
    let module = Module::new(&grammar, &names);
    let variants = module.variants(RuleId(0)).map(|(variant, names)| {
        let code = module.variant(variant, names).to_string();
        let after_doc = |part: &'_ str| part.split_once("`\"]").map_or("", |it| it.1).to_owned();
        let code: String = code.split("# [doc").map(after_doc).collect();
        code.replace(' ', "").replace("<'a>", "").replace("Syntax", "")
    });
    variants.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (rules, expected) in cases {
        assert_eq!(variants(rules), *expected, "{rules}");
    }
}

#[test]
fn cardinality_follows_the_grammar() {
    check(&[
        ("s = a:x [ b:x ] { c:y } ;", "S{a:X,b:Option<X>,c:List<Y>}"),
        ("s = a:x ',' a:x ;", "S{a:List<X>}"),
        ("s = ( '+' a:x | '-' a:x b:y ) ;", "S{a:X,b:Option<Y>}"),
        ("s = '+' a:x #V | '-' a:x b:y #V ;", "V{a:X,b:Option<Y>}"),
        ("s = a:( x | y ) b:( ID | 'nil' ) ;", "S{a:Element,b:Token}"),
        ("s = args:[ x { ',' x } ] other:[ 'else' y ] ;", "S{args:List<X>,other:Option<Y>}"),
    ]);
}

#[test]
fn unlabelled_fields_are_named_after_their_symbols() {
    check(&[
        ("s = x { ',' x } [ ',' ] ;", "S{xs:List<X>,comma:Option<Token>}"),
        ("s = ID ';' { ID ';' } ;", "S{ids:List<Token>}"),
        ("s = x ( '<' | '>' ) x name:y ;", "S{x1:X,token:Token,x2:X,name:Y}"),
        ("s = 'case' x 'of' { x ':' y } ;", "S{x:X,xs:List<X>,ys:List<Y>}"),
        ("s = ( '+' x | '-' x ) ;", "S{x:X}"),
        ("s = x:y x type:ID ;", "S{x:Y,x_:X,type_:Token}"),
    ]);
}

#[test]
fn punctuation_is_a_field_only_with_a_label() {
    check(&[
        ("%punctuation ID\ns = ID x [ ID ] { ID } ;", "S{x:X}"),
        ("%punctuation ID\ns = ID x end:ID ;", "S{x:X,end:Token}"),
        ("%punctuation ID\ns = body:( ID { x } ID ) ;", "S{body:List<X>}"),
        ("%punctuation ID\ns = x [ ID ';' ] ;", "S{x:X,semi:Option<Token>}"),
        ("%punctuation ';'\ns = x [ ';' ] ;", "S{x:X}"),
    ]);
}

#[test]
fn the_end_of_the_input_is_no_child() {
    check(&[
        ("s = x ( ';' | EOF ) last:EOF ;", "S{x:X,semi:Option<Token>}"),
        ("s = x EOF | EOF ;", "X{x:X} Empty"),
        ("%inline i\ns = i ; i = x EOF | y ;", "S{i:I}"),
    ]);
}

#[test]
fn unlabelled_variants_are_named_after_a_literal_or_their_symbols() {
    check(&[
        ("s = 'if' x | x y | ε ;", "If{x:X} XY{x:X,y:Y} Empty"),
        ("s = '-' x | y '-' x ;", "MinusX{x:X} YMinusX{y:Y,x:X}"),
        ("s = x #Damaged | y #Self ;", "Damaged_{x:X} Self_{y:Y}"),
    ]);
}

#[test]
fn error_productions_leave_good_fields_alone() {
    check(&[
        ("s = ID ( ':=' | '=' !'m' ) x ;", "S{id:Token,x:X}"),
        ("s = 'if' ( '(' x ')' | x !'m' ) ;", "S{x:X}"),
        ("s = ( a:x | a:y !'m' | 'no' !'m' ) [ b:',' !'m' ] ;", "S{a:X,b:Option<Token>}"),
        ("s = 'a' a:x #V | 'b' !'m' #V ;", "V{a:X}"),
        ("s = 'a' x | 'b' y !'m' ;", "S{x:X} B{y:Y}"),
    ]);
}

#[test]
fn inlined_rules_are_spliced_unless_they_are_one_child() {
    check(&[
        ("%inline i\ns = i ; i = x | '-' ;", "S{i:I}"),
        ("%inline i\ns = i ';' i ; i = '-' x ;", "S{x1:X,x2:X}"),
        ("%inline i\ns = p:i q:i ; i = a:x b:y ;", "S{p_a:X,p_b:Y,q_a:X,q_b:Y}"),
        ("%inline i\ns = a:i y ; i = x [ ',' i ] ;", "S{a:List<X>,y:Y}"),
        ("%inline i\ns = i ; i = '(' i ')' | x ;", "S{x:X}"),
        ("%collapse s\ns = a:x [ '+' b:x ] ;", "S{a:X,b:Option<X>}"),
    ]);
}

#[test]
fn inlined_rules_that_double_stay_small() {
    let rule = |n| format!("%inline i{n}\ni{n} = i{0} i{0} ;\n", n + 1);
    let rules: String = (0..3000).map(rule).collect();
    assert_eq!(variants(&format!("s = i0 ;\n{rules} i3000 = x ;")), "S{i3000s:List<I3000>}");
}

#[test]
fn rules_keep_their_names_beside_enums_and_imports() {
    let grammar = load("expr = expr_kind [ option ] ; expr_kind = x ; option = x ; self = x ;");
    let scope = Scope::new(&Names::new(&grammar));
    assert_eq!(scope.handles[..4], ["Expr", "ExprKind", "Option", "Self_"]);
    assert_eq!(scope.kinds[..4], ["ExprKind_", "ExprKindKind", "OptionKind", "SelfKind"]);
    assert_eq!([scope.option, scope.token], ["Option_", "SyntaxToken"]);
}

#[test]
fn variants_that_only_a_guard_tells_apart_are_reported() {
    let levels = |rules| {
        let mut found: Vec<Diagnostic> = Vec::new();
        crate::typed::check(&load(rules), &mut found);
        found.iter().map(|diagnostic| diagnostic.level).collect::<Vec<_>>()
    };
    assert_eq!(levels("s = &( ID ':' ) ID #A | ID [ y ] #B ;"), [Level::Error]);
    assert_eq!(levels("%collapse x\ns = &( ID ':' ) x #A | ID #B ;"), [Level::Error]);
    assert_eq!(levels("s = &( ID ':' ) ID | ID ;"), [Level::Warning]);
    assert_eq!(levels("s = &( ID ':' ) x #A | ID #B ;"), []);
    assert_eq!(levels("s = &( ID ':' ) ID #A | ID #A ;"), []);
    assert_eq!(levels("s = &( ID ':' ) ID ':' #A | ID #B ;"), []);
}
