//! CPU time, which other work on the machine disturbs less than it does wall time.

use std::time::Duration;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use nix::time::ClockId;

/// The seconds that this thread spends on `work`, the kernel's share included.
pub fn seconds(work: impl FnOnce()) -> f64 {
    let now = || Duration::from(ClockId::CLOCK_THREAD_CPUTIME_ID.now().expect("POSIX has it"));
    let start = now();
    work();
    (now() - start).as_secs_f64()
}

/// The seconds that all finished child processes have taken so far.
pub fn seconds_of_children() -> f64 {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).expect("POSIX has it");
    (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6
}
