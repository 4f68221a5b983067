/// The bytes that an index keeps, by component.
///
/// A table that is built on request appears once it exists. The component `"text"` is always there,
/// also when several indexes share it; the other names may change between releases.
///
/// A mapped table counts in full, whether or not it is in memory. An index has about ten components
/// at most, so each method takes O(1).
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let usage = SuffixArray::new("banana")?.memory_usage();
/// assert!(usage.components().any(|(name, _)| name == "text"));
/// assert_eq!(usage.total(), usage.components().map(|(_, bytes)| bytes).sum());
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MemoryUsage {
    components: Vec<(&'static str, usize)>,
}

impl MemoryUsage {
    /// The sum of all components.
    pub fn total(&self) -> usize {
        self.components().map(|(_, bytes)| bytes).sum()
    }

    /// Each component's name and bytes.
    pub fn components(&self) -> impl ExactSizeIterator<Item = (&'static str, usize)> + '_ {
        self.components.iter().copied()
    }
}

/// A memory report of these components, leaving out tables that have not been built.
pub fn memory_usage(
    components: impl IntoIterator<Item = (&'static str, Option<usize>)>,
) -> MemoryUsage {
    let built = components.into_iter().filter_map(|(name, bytes)| Some((name, bytes?)));
    MemoryUsage { components: built.collect() }
}
