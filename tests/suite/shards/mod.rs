//! Shards answer as one index does, and their folder survives what happens to it.

pub(crate) mod answers;
mod folders;
mod strands;
