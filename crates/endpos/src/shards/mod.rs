//! An index in several files, for text that is too large to index at once.
//!
//! A [`Writer`] fills a folder within a memory budget, and [`Shards`] opens it. A [`Manifest`] can
//! also join index files that were built separately.
//!
//! ```
//! use endpos::prelude::*;
//! use endpos::{Options, shards};
//!
//! # let parent = tempfile::tempdir()?;
//! # let folder = parent.path().join("fruit");
//! let options = Options::new().memory_budget(2 << 30);
//! let mut writer = shards::Writer::create(&folder, Structure::Array, &options)?;
//! writer.add(&Text::from_documents(["banana", "pear"]))?;
//! writer.add(&Text::from_documents(["mango"]))?;
//! writer.finish()?;
//!
//! let shards = Shards::<u8>::open(&folder)?;
//! assert_eq!(shards.count("an"), 3);
//! assert_eq!(shards.rfind("an"), Some(Position { document: 2, offset: 1 }));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod cursor;
pub(crate) mod destination;
pub(crate) mod edition;
pub(crate) mod folder;
pub(crate) mod lock;
pub(crate) mod manifest;
mod occurrences;
pub(crate) mod open;
mod plan;
mod queries;
mod writer;

pub use cursor::Cursor;
pub use manifest::Manifest;
pub use occurrences::Occurrences;
pub use queries::Shards;
pub use writer::Writer;
