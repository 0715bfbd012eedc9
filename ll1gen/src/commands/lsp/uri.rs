//! Between URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use serde_json::Value;

/// A buffer that has no file, such as `untitled:1`, gets its URI as a name.
pub(super) fn to_path(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) {
        return uri.as_str().into();
    }
    let path = uri.path().as_estr().decode().into_string_lossy();
    let host = uri.authority().map_or("", |authority| authority.host().as_str());
    match host {
        "" | "localhost" if cfg!(windows) => path.trim_start_matches('/').into(),
        "" | "localhost" => path.as_ref().into(),
        _ => format!("//{host}{path}").into(),
    }
}

/// `None` if the path is relative, or is no text.
pub(super) fn from_path(path: &Path) -> Option<Uri> {
    let text = Some(path).filter(|path| path.is_absolute())?.to_str()?;
    let text = text.replace(std::path::MAIN_SEPARATOR, "/");
    let scheme = match text.as_bytes() {
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{scheme}{}", escaped(&text, b"/:-._~")).parse().ok()
}

/// Makes the URIs in a message valid. Some editors leave characters such as `[` and `é` raw.
pub(super) fn escape_all(message: &mut Value) {
    match message {
        Value::Array(elements) => elements.iter_mut().for_each(escape_all),
        Value::Object(fields) => {
            for (key, value) in fields {
                match value {
                    Value::String(text) if key == "uri" || key.ends_with("Uri") => {
                        if text.parse::<Uri>().is_err() {
                            *text = escaped(text, b"/:-._~?#@!$&'()*+,;=%");
                        }
                    }
                    _ => escape_all(value),
                }
            }
        }
        _ => {}
    }
}

/// Escapes all but letters, digits and `kept`. A `%` is kept only where it begins an escape.
fn escaped(text: &str, kept: &[u8]) -> String {
    let bytes = text.as_bytes();
    let has_digits_after = |at: usize| {
        bytes.get(at + 1..at + 3).is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit))
    };
    let spelling = |(at, &byte): (usize, &u8)| {
        let is_kept = kept.contains(&byte) && (byte != b'%' || has_digits_after(at));
        if byte.is_ascii_alphanumeric() || is_kept {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    bytes.iter().enumerate().map(spelling).collect()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn odd_names_go_there_and_back() {
        let path = Path::new("/a b/100%/文法#1?.ebnf");
        let uri = from_path(path).unwrap();
        assert_eq!(uri.as_str(), "file:///a%20b/100%25/%E6%96%87%E6%B3%95%231%3F.ebnf");
        assert_eq!(to_path(&uri), path);
    }
}
