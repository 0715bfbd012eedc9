//! A line on the terminal while a large grammar is being worked on.

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

const QUIET: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

/// Does `work`, which prints nothing. Once the command has run for a second, `terminal` shows what
/// it is doing and the time so far. The line is gone when this returns.
pub(super) fn show<T>(
    mut terminal: impl Write + Send,
    started: Instant,
    doing: &str,
    work: impl FnOnce() -> T,
) -> T {
    let (done, is_done) = mpsc::channel::<()>();
    thread::scope(|scope| {
        // If there is no thread to be had, or the terminal is gone, the work still gets done.
        _ = thread::Builder::new().spawn_scoped(scope, move || {
            let mut is_shown = false;
            while is_done.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let time = started.elapsed();
                if time >= QUIET {
                    is_shown = true;
                    _ = write!(terminal, "{ERASE_LINE}{doing}... {:.1} s", time.as_secs_f32());
                }
            }
            _ = terminal.write_all(if is_shown { ERASE_LINE.as_bytes() } else { b"" });
        });
        let _done = done;
        work()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Passes on what is written.
    struct Terminal(mpsc::Sender<Vec<u8>>);

    impl Write for Terminal {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0.send(bytes.to_vec()).map(|()| bytes.len()).map_err(std::io::Error::other)
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn long_work_is_shown_and_then_erased() {
        let (terminal, shown) = mpsc::channel();
        let first =
            show(Terminal(terminal), Instant::now() - QUIET, "working", || shown.recv().unwrap());
        let text =
            String::from_utf8(first.into_iter().chain(shown.iter().flatten()).collect()).unwrap();
        assert!(
            text.starts_with("\r\x1b[Kworking... ") && text.ends_with(" s\r\x1b[K"),
            "{text:?}"
        );
    }

    #[test]
    fn short_work_is_not() {
        let (terminal, shown) = mpsc::channel();
        show(Terminal(terminal), Instant::now() + 1000 * QUIET, "working", || {
            thread::sleep(2 * TICK)
        });
        assert_eq!(shown.iter().count(), 0);
    }
}
