//! What the application layer needs beyond the public API, in order to fill a folder of shards over
//! many calls or in many processes, and to read one meanwhile.
//!
//! It is outside the compatibility promise: any release may change it.

pub use crate::shards::destination::Destination;
pub use crate::shards::edition::Edition;
pub use crate::shards::folder::is_shard_folder;
pub use crate::shards::lock::close_inherited_folders;
pub use crate::shards::manifest::Entry;
pub use crate::shards::open::read_files;
