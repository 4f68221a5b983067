//! The parts in which several machines can read one dataset.

/// Records that are read together. A range of a file stands for the blocks that start in it.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub(crate) offset: u64,
    /// About how many symbols plus documents it holds.
    pub(crate) size: u64,
}
