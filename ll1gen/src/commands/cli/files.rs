//! Files and standard streams, where `-` names the stream.

use std::fs;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use super::console::Console;
use super::{Failure, Outcome};
use crate::api::output;

pub(super) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn read(console: &Console, path: &Path) -> Outcome<Vec<u8>> {
    let result = if is_stream(path) {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        fs::read(path)
    };
    result.map_err(|cause| Failure::io(console, "read", path, &cause))
}

/// Lends standard output to `write`. A reader that has seen enough, like `head`, is no failure.
pub(super) fn print(
    console: &Console,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Outcome {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::io(console, "write", Path::new("-"), &cause))
        }
        _ => Ok(()),
    }
}

/// Writes `text` to the file of `-o`, or to standard output.
pub(super) fn write(console: &Console, path: Option<&Path>, text: &str) -> Outcome {
    match path.filter(|path| !is_stream(path)) {
        Some(path) => {
            output::write(path, text).map_err(|cause| Failure::io(console, "write", path, &cause))
        }
        None => print(console, |out| out.write_all(text.as_bytes())),
    }
}
