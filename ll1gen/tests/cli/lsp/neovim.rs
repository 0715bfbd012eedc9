//! Both servers in a real editor, set up with the lines from the manual.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use test_support::in_repository;

use crate::command::{Folder, Run};

#[test]
fn neovim_shows_mends_and_renames() {
    if Command::new("nvim").arg("--version").output().is_err() {
        assert!(env::var_os("CI").is_none(), "Neovim is not installed");
        return eprintln!("skipped: Neovim is not installed");
    }
    let manual = fs::read_to_string(in_repository("docs/editors.md")).unwrap();
    let (_, rest) = manual.split_once("```lua\n").unwrap();
    let folder = Folder::new();
    folder.write("init.lua", rest.split_once("```").unwrap().0.replace("/path/to/", ""));
    folder.write("main.ebnf", "%include \"part.ebnf\"\n%start list\nlist = \"😀\" { itme } ;\n");
    folder.write("part.ebnf", "%skip SPACE\nitem = \"x\" ;\nSPACE = /\\s+/ ;\n");
    folder.write("a.pas", "program p;\nbegin\n  if '漢😀' = x thne y := 1\nend.\n");
    fs::copy(in_repository("examples/pascal/pascal.ebnf"), folder.path("pascal.ebnf")).unwrap();
    fs::copy(in_repository("ll1gen/tests/cli/lsp/session.lua"), folder.path("session.lua"))
        .unwrap();

    let ours = Path::new(env!("CARGO_BIN_EXE_ll1gen")).parent().unwrap().to_owned();
    let others = env::var_os("PATH").unwrap();
    let path = env::join_paths([ours].into_iter().chain(env::split_paths(&others))).unwrap();
    let mut nvim = Command::new("nvim");
    nvim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua"]);
    for home in ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME"] {
        nvim.env(home, folder.path("home"));
    }
    Run::of(nvim.current_dir(folder.path("")).env("PATH", path).stdin(Stdio::null())).exits(0);

    assert!(folder.read("main.ebnf").contains("list = \"😀\" { entry } ;"));
    assert!(folder.read("part.ebnf").contains("entry = \"x\" ;"));
    assert!(folder.read("a.pas").contains("if '漢😀' = x then y := 1"));
}
