//! What the endpos crates share among themselves. It is outside the compatibility promise: any
//! release may change it.

mod extrema;
mod monitor;
mod narrow;
mod pages;
mod prefetch;
mod primitives;
mod starts;
mod table;
mod tape;

pub use extrema::Extrema;
pub use monitor::{Monitor, check_size};
pub use narrow::narrow;
pub use prefetch::prefetch;
pub use primitives::{Locus, Primitives};
pub use starts::Starts;
pub use table::Table;
pub use tape::Tape;

/// A memory report of these components, leaving out tables that have not been built.
pub fn memory_usage(
    components: impl IntoIterator<Item = (&'static str, Option<usize>)>,
) -> crate::MemoryUsage {
    let components = components.into_iter();
    crate::MemoryUsage {
        components: components.filter_map(|(name, bytes)| Some((name, bytes?))).collect(),
    }
}
