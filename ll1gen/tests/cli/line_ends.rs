//! The further clauses of `%newline` in the commands.

use crate::command::Folder;

const TOKENS: &str = "NAME = /[a-z]+/ ;\nNL = /\\n/ ;\nSPACE = / +/ ;\n";
const BLOCKS: &str = r#"file = { expr NL } ;
expr = NAME [ "(" expr ")" ] | "{" [ expr { NL expr } ] "}" ;"#;
const CHAINS: &str = r#"file = { expr NL } ; expr = NAME { [ NL ] "." NAME } ;"#;

fn grammar(newline: &str, rules: &str) -> String {
    let comment = if rules.contains("COMMENT") { " COMMENT" } else { "" };
    format!("%skip SPACE{comment}\n{newline}\n{rules}\n{TOKENS}")
}

/// The line that `check` offers, if any, having seen that it offers nothing once that is pasted.
#[track_caller]
fn suggestion(newline: &str, rules: &str) -> Option<String> {
    let offered = |newline: &str| {
        let run = Folder::new().pipe(grammar(newline, rules), "check -").exits(0);
        let last = run.stderr.lines().map(str::trim).rfind(|line| line.starts_with("%newline"));
        last.map(str::to_owned)
    };
    offered(newline).inspect(|line| assert_eq!(offered(line), None))
}

#[test]
fn a_block_within_brackets_needs_inside() {
    let outside = r#"%newline NL outside "(" ")""#;
    let inside = format!(r#"{outside} inside "{{" "}}""#);
    assert_eq!(suggestion(outside, BLOCKS).unwrap(), inside);
    assert_eq!(suggestion(&format!(r#"{outside} "{{" "}}""#), BLOCKS).unwrap(), inside);
    let words = r#"file = { expr NL } ; expr = NAME [ "(" expr ")" ] | "do" file "end" ;"#;
    assert_eq!(suggestion(outside, words).unwrap(), format!(r#"{outside} inside "do" "end""#));
    let run = Folder::new().pipe(grammar(outside, BLOCKS), "check -");
    run.says("warning: no line ends here").says(r"`x ( { x\nx } )` is refused");
}

#[test]
fn two_lines_that_become_one_in_silence_are_found() {
    let rules = r#"file = { call NL } ; call = atom { atom } ;
        atom = NAME | "(" call ")" | "{" call { NL call } "}" ;"#;
    let run = Folder::new().pipe(grammar(r#"%newline NL outside "(" ")""#, rules), "check -");
    run.says("as if it were one line").says(r#"inside "{" "}""#);
}

#[test]
fn a_line_end_that_brackets_can_do_without_is_no_loss() {
    let list = r#"file = { expr NL } ; expr = NAME | "(" expr ")" | "[" [ NL ] expr [ NL ] "]" ;"#;
    assert_eq!(suggestion(r#"%newline NL outside "(" ")""#, list), None);
    let header = r#"file = { "for" "(" NAME ";" NAME ")" NAME ";" } ;"#;
    assert_eq!(suggestion(r#"%newline NL as ";" outside "(" ")""#, header), None);
}

#[test]
fn a_comment_that_holds_a_line_break_needs_also() {
    let rules = |comment: &str| format!("file = {{ NAME {{ NAME }} NL }} ;\n{comment}");
    for (comment, level) in [
        (r"COMMENT = /#[^\n]*\n/ ;", "warning: `COMMENT`"),
        (r"COMMENT = /#[^\n]*/ | /(?s)<.*?>/ ;", "note: a line break within"),
        (r#"%nested COMMENT "(*" "*)""#, "note: a line break within"),
    ] {
        assert_eq!(suggestion("%newline NL", &rules(comment)).unwrap(), "%newline NL also COMMENT");
        Folder::new().pipe(grammar("%newline NL", &rules(comment)), "check -").says(level);
    }
    for meant in [r"/#[^\n]*/", r"/\\\r?\n/", r"/\^\n/", r"/\.\.\.[^\n]*\n/"] {
        assert_eq!(suggestion("%newline NL", &rules(&format!("COMMENT = {meant} ;"))), None);
    }
}

#[test]
fn an_optional_line_end_before_a_sequel_needs_not_before() {
    let check = |rules: &str| Folder::new().pipe(grammar("%newline NL", rules), "check -");
    check(CHAINS).exits(0).says(r#"%newline NL not before ".""#).says(r"`x\n. x`");
    let recursive = r#"file = { e NL } ; e = e nl "." NAME | NAME ; nl = { NL } ;"#;
    let refused = Folder::new().pipe(grammar("%newline NL", recursive), "check - --strict");
    refused.exits(1).says(r#"%newline NL not before ".""#);
    let branch = r#"file = { s NL } ; s = NAME | "if" NAME [ [ NL ] "else" NAME ] ;"#;
    check(branch).says(r#"%newline NL not before "else""#);
    let begins_line = r#"file = { e NL } ; e = [ "-" ] NAME { [ NL ] "-" NAME } ;"#;
    assert!(!check(begins_line).stderr.contains("not before"));
}

#[test]
fn a_clause_that_cannot_hold_is_reported() {
    for (clauses, status, message) in [
        ("also NAME", 1, "`NAME` is not in `%skip`"),
        ("not before SPACE", 1, "never the next token"),
        ("not before NL", 1, "never the next token"),
        ("not NAME", 1, "%newline"),
        (r#"inside "{""#, 1, "%newline"),
        (r#"outside "(" ")" inside "(" ")""#, 1, "both `outside` and `inside`"),
        (r#"inside "{" "}""#, 0, "no effect without `outside`"),
    ] {
        let text = grammar(&format!("%newline NL {clauses}"), BLOCKS);
        Folder::new().pipe(text, "check -").exits(status).says(message);
    }
}

#[test]
fn the_clauses_are_printed_and_sampled() {
    let line = r#"%newline NL not before "." outside "(" ")" inside "{" "}" also COMMENT"#;
    let rules =
        format!("{}\nCOMMENT = /(?s)<.*?>/ ;", BLOCKS.replace("NAME [", r#"NAME [ "." ] ["#));
    let folder = Folder::new();
    for command in ["convert -", "fmt -"] {
        assert!(folder.pipe(grammar(line, &rules), command).exits(0).stdout.contains(line));
    }
    let samples = folder.pipe(grammar(line, &rules), "sample - --count 200").exits(0).stdout;
    let within_call = samples.split("( {").skip(1).filter_map(|rest| rest.split(['}', '(']).next());
    assert!(within_call.filter(|block| block.contains('\n')).count() > 0, "{samples}");
}
