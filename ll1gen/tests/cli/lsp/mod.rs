//! Drives both language servers over standard input and output.

mod client;
mod grammar;
mod language;
mod neovim;
mod protocol;
mod rename;

use serde_json::{Value, json};

use client::Client;

/// The position of the `‸` in `marked`, a piece of `text` with that sign put in. Columns are UTF-16.
#[track_caller]
fn at(text: &str, marked: &str) -> Value {
    let offset = text.find(&marked.replace('‸', "")).expect(marked) + marked.find('‸').unwrap();
    let (line, last) = text[..offset].split('\n').enumerate().last().unwrap();
    json!({ "line": line, "character": last.encode_utf16().count() })
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<_> = text[start..].encode_utf16().take(column).collect();
    start + String::from_utf16(&units).unwrap().len()
}

fn slice<'t>(text: &'t str, range: &Value) -> &'t str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

/// The edits are in the order of the text.
#[track_caller]
fn apply(text: &str, edits: &Value) -> String {
    let mut edited = text.to_owned();
    for edit in edits.as_array().expect("there are edits").iter().rev() {
        let span = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        edited.replace_range(span, edit["newText"].as_str().unwrap());
    }
    edited
}

/// One field of each element of a list.
#[track_caller]
fn each<'v>(list: &'v Value, field: &str) -> Vec<&'v str> {
    let list = list.as_array().unwrap_or_else(|| panic!("no list: {list}"));
    list.iter().map(|element| element[field].as_str().unwrap()).collect()
}

impl Client {
    fn ask_at(&mut self, method: &str, file: &str, position: Value) -> Value {
        self.ask(method, file, json!({ "position": position }))
    }

    fn actions(&mut self, file: &str, diagnostic: &Value) -> Value {
        let context = json!({ "diagnostics": [diagnostic] });
        self.ask("codeAction", file, json!({ "range": diagnostic["range"], "context": context }))
    }

    /// Opens a file, and returns its text after the first fix of its first diagnostic.
    #[track_caller]
    fn mended(&mut self, file: &str, text: &str) -> String {
        let diagnostics = self.open(file, text);
        let actions = self.actions(file, &diagnostics[0]);
        assert_eq!(actions[0]["kind"], "quickfix", "{diagnostics:#?}");
        apply(text, &actions[0]["edit"]["changes"][self.uri(file)])
    }

    /// Each coloured piece of a file, as `type:text`.
    fn colours(&mut self, file: &str, text: &str) -> Vec<String> {
        let tokens = self.ask("semanticTokens/full", file, json!({}));
        let data: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
        let types = &self.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
        let (mut line, mut column) = (0, 0);
        let decode = |token: &[usize]| {
            (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
            let position = |column| json!({ "line": line, "character": column });
            let range = json!({ "start": position(column), "end": position(column + token[2]) });
            format!("{}:{}", types[token[3]].as_str().unwrap(), slice(text, &range))
        };
        data.chunks(5).map(decode).collect()
    }
}
