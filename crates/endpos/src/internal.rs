//! What the application layer needs beyond the public API, in order to fill a folder of shards over
//! many calls or in many processes.
//!
//! It is outside the compatibility promise: any release may change it.

pub use crate::shards::destination::Destination;
pub use crate::shards::folder::is_shard_folder;
pub use crate::shards::manifest::Entry;
