//! Single runs of the command on billions of generated symbols.

pub(crate) mod genome;
pub(crate) mod planted;
mod scan;
pub(crate) mod shards;
