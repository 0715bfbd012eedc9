use std::fs::{self, File};
use std::time::SystemTime;

use test_support::files_in;

use crate::command::Folder;

const GENERATE: &str = "generate calc.ebnf -o calc.rs";
const CHECK: &str = "generate calc.ebnf -o calc.rs --check";

#[test]
fn the_file_holds_what_is_printed_from_any_folder() {
    let folder = Folder::new();
    assert_eq!(folder.run(GENERATE).exits(0).stdout, "");
    fs::create_dir(folder.path("deep")).unwrap();
    folder.write("deep/calc.ebnf", folder.read("calc.ebnf"));
    assert_eq!(folder.run("generate deep/calc.ebnf").exits(0).stdout, folder.read("calc.rs"));
}

#[test]
fn check_fails_for_a_missing_file_a_hand_edit_or_another_grammar() {
    let folder = Folder::new();
    folder.run(CHECK).exits(1).says("missing");
    assert!(!folder.path("calc.rs").exists());

    folder.run(GENERATE).exits(0);
    folder.run(CHECK).exits(0);
    folder.run("generate expr.bnf -o calc.rs --check").exits(1).says("stale");

    let edited = folder.read("calc.rs") + "// edited\n";
    folder.write("calc.rs", &edited).run(CHECK).exits(1).says("stale");
    assert_eq!(folder.read("calc.rs"), edited);
}

#[test]
fn check_passes_on_a_crlf_checkout() {
    let folder = Folder::new();
    folder.run(GENERATE).exits(0);
    for file in ["calc.ebnf", "calc.rs"] {
        folder.write(file, folder.read(file).replace('\n', "\r\n"));
    }
    folder.run(CHECK).exits(0);
}

#[test]
fn unchanged_output_is_not_rewritten() {
    let folder = Folder::new();
    folder.run(GENERATE).exits(0);
    let file = || File::options().append(true).open(folder.path("calc.rs")).unwrap();
    file().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    folder.run(GENERATE).exits(0);
    assert_eq!(file().metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
}

#[test]
fn a_failed_run_leaves_everything_as_it_was() {
    let folder = Folder::new();
    let grammar = folder.write("calc.rs", "old").read("calc.ebnf");
    let before = files_in(folder.path(""));
    folder.run("generate dangling.ebnf -o calc.rs").exits(1);
    folder.run("generate calc.ebnf -o absent/calc.rs").exits(2).says("cannot write");
    folder.run("generate calc.ebnf -o ./calc.ebnf").exits(2).says("overwrite");
    assert_eq!((folder.read("calc.rs"), folder.read("calc.ebnf")), ("old".to_owned(), grammar));
    assert_eq!(files_in(folder.path("")), before);
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_is_written_through() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("real.rs", folder.write("real.rs", "old").path("calc.rs")).unwrap();
    folder.run(GENERATE).exits(0);
    assert!(folder.path("calc.rs").is_symlink() && folder.read("real.rs").contains("fn statement"));
}

#[test]
fn the_options_are_those_of_the_builder() {
    let folder = Folder::new();
    let builder = ll1gen::Builder::new(folder.path("calc.ebnf"));
    let usual = folder.run("generate calc.ebnf").stdout;
    for (option, builder) in [
        ("--nesting-limit 4321", builder.clone().nesting_limit(4321)),
        ("--recovery panic", builder.clone().recovery(ll1gen::Recovery::Panic)),
        ("--owned", builder.clone().owned(true)),
        (
            "--owned --derive Eq,serde::Serialize",
            builder.clone().owned(true).derive("Eq").derive("serde::Serialize"),
        ),
        ("--no-typed-nodes", builder.typed_nodes(false)),
    ] {
        let code = folder.run(&format!("generate calc.ebnf {option}")).exits(0).stdout;
        assert!(code == builder.load().unwrap().generate() && code != usual, "{option}");
    }
}

#[test]
fn options_that_make_no_sense_are_refused() {
    let folder = Folder::new();
    folder.run("generate calc.ebnf --owned --no-typed-nodes").exits(2);
    folder.run("generate calc.ebnf --derive Eq").exits(2).says("--owned");
    folder.run("generate calc.ebnf --owned --derive a::").exits(2).says("not the path");
    let builder = || ll1gen::Builder::new(folder.path("calc.ebnf"));
    builder().owned(true).typed_nodes(false).load().unwrap_err();
    builder().derive("Eq").load().unwrap_err();
    builder().owned(true).derive("Eq)] struct X; #[derive(Eq").load().unwrap_err();
}
