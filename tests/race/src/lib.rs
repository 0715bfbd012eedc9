//! What the race shares with the programs of its duels. It must not use the counting allocator.

pub mod jobs;
pub mod turns;
