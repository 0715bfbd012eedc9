use super::*;

fn formatted(text: &str) -> Result<String, Refusal> {
    format(Path::new("test.ebnf"), text, Some(Notation::Ll1gen))
}

#[track_caller]
fn gives(text: &str, expected: &str) {
    assert_eq!(formatted(text).unwrap(), expected);
    assert_eq!(formatted(expected).unwrap(), expected, "formatting again changes it");
}

#[test]
fn tokens_are_spaced() {
    gives(
        r#"a=x : b ?[c|d]{e}( f ) + 3*g * & (h)i ! "no" # L;T="a" .. "z"-/x/;e=;"#,
        "a = x:b? [ c | d ] { e } ( f )+ 3 * g* &( h ) i !\"no\" #L ;\n\
         T = \"a\"..\"z\" - /x/ ;\n\
         e = ;\n",
    );
    gives("  %left\t\"+\"   # Sum(* why *)  \n", "%left \"+\" #Sum (* why *)\n");
    gives(" \n\n", "");
}

#[test]
fn parameters_and_arguments_cling_to_their_brackets() {
    gives(
        "a=x:list ( b|c , d )* e(f) one( (g) );\nlist( x,by )=x{by x};\none(x)=x;",
        "a           = x:list(b | c, d)* e ( f ) one(( g )) ;\n\
         list(x, by) = x { by x } ;\n\
         one(x)      = x ;\n",
    );
    gives("%include \"l\"\na=b( c ) d (e);", "%include \"l\"\na = b(c) d ( e ) ;\n");
}

#[test]
fn neighbouring_rules_share_a_column() {
    gives(
        "\n\na=b; // one\n文法文=c d; // two\n\n\n\nlong_name=e;\n// apart\nf=g;",
        "a      = b ;   // one\n文法文 = c d ; // two\n\nlong_name = e ;\n// apart\nf = g ;\n",
    );
}

#[test]
fn a_choice_takes_one_line_or_one_for_each_alternative() {
    gives("a = b c | d |\n e f\n;", "a = b c\n  | d\n  | e f ;\n");
    gives("a = b c #One | d #Two;", "a = b c #One\n  | d   #Two ;\n");
    gives("a = x (\nb c\n| d\n)\ny;", "a = x ( b c\n      | d )\n    y ;\n");
}

#[test]
fn long_lines_are_broken() {
    let words = |count, separator| vec!["abcdefghi"; count].join(separator);
    let list = format!("a = {}\n  | {} ;\n", words(8, " | "), words(2, " | "));
    gives(&format!("a = {} ;", words(10, " | ")), &list);
    let sequence = format!("a = {}\n    {}\n  | b ;\n", words(9, " "), words(2, " "));
    gives(&format!("a = {} | b ;", words(11, " ")), &sequence);
}

#[test]
fn comments_stay_where_they_are() {
    let lines = [
        "a = // first",
        "    b (*x*) c // second",
        "",
        "  // above",
        "  | (* two",
        " lines *) d // last",
        "  ;",
        "",
    ];
    gives(
        "a= // first\nb (*x*) c // second\n\n// above\n| (* two\n lines *) d // last\n;",
        &lines.join("\n").replace("= // first", "=           // first"),
    );
}

#[test]
fn line_ends_and_the_byte_order_mark_are_kept() {
    gives(
        "\u{feff}a=b; // c\r\n(* d\r\n*)\nc=d;",
        "\u{feff}a = b ; // c\r\n(* d\r\n*)\r\nc = d ;\r\n",
    );
}

#[test]
fn syntax_errors_are_refused() {
    for text in ["a = b", "a = b, c ;", "%skip A ;\n", "a = \"b ;", "(* open"] {
        assert_eq!(formatted(text), Err(Refusal::SyntaxError), "{text}");
    }
}
