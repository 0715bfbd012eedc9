//! Positions, ranges and edits of the protocol, applied to a text.

use serde_json::{Value, json};

/// The position of the `‸` in `marked`, a piece of `text` with that sign put in. Columns are UTF-16.
#[track_caller]
pub fn at(text: &str, marked: &str) -> Value {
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

pub fn slice<'t>(text: &'t str, range: &Value) -> &'t str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

/// The edits are in the order of the text.
#[track_caller]
pub fn apply(text: &str, edits: &Value) -> String {
    let mut edited = text.to_owned();
    for edit in edits.as_array().expect("there are edits").iter().rev() {
        let span = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        edited.replace_range(span, edit["newText"].as_str().unwrap());
    }
    edited
}
