//! Between URIs and paths.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use lsp_types::Uri;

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
    let mut uri = String::from(match text.as_bytes() {
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    });
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"/:-._~".contains(&byte) {
            uri.push(byte.into());
        } else {
            write!(uri, "%{byte:02X}").ok()?;
        }
    }
    uri.parse().ok()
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
