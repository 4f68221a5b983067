//! What the endpos crates share among themselves, by topic. It is outside the compatibility
//! promise: any release may change it.

/// Making errors.
pub mod error {
    pub use crate::error::{Fault, check_size, ensure, unfinished};
}

/// The container of an index file.
pub mod file {
    pub use crate::file::{Contents, Header, Layout, Loader, Stored};
}

/// Obeying [`Options`](crate::Options).
pub mod progress {
    pub use crate::progress::{Monitor, SharedPhase};
}

/// What a structure supplies for the queries, and what questions are written on.
pub mod query {
    pub use crate::query::{
        Earliest, Found, Locus, MAX_LANE_LEN, Primitives, Round, ShardList, ShardMatch,
        ShardOccurrences, SortedSlots, Stage, Suffix, Wanted, continuations, earliest_in_range,
        ends_apart_by_text, ends_without_by_text, occurrences,
    };
}

/// A text as it is stored.
pub mod text {
    pub use crate::text::{DocumentTable, Tape, bytes_of, complement};
}

/// Making the opaque values that structures return.
pub mod values {
    pub use crate::drawing::Render;
    pub use crate::ids::ids;
    pub use crate::memory::memory_usage;
}
