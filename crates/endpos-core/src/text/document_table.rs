use std::fmt;
use std::ops::Range;

use endpos_storage::{Table, assert_sound};

use super::Position;

/// All that is known of a text apart from its symbols: how many documents it has, their lengths
/// and names, and its metadata. Queries need no more of a text than this, so a structure need not
/// store the symbols.
///
/// It numbers the positions. A document of `len` symbols takes `len + 1` *slots*, one for each
/// offset `0..=len`, and the documents follow each other. For `ab`, an empty document and `c`:
///
/// ```text
/// slot       0  1  2  3  4  5
/// document   0  0  0  1  2  2      starts = [0, 3, 4]
/// offset     0  1  2  0  0  1
/// symbol     a  b  -  -  c  -
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct DocumentTable {
    pub(super) slot_count: usize,
    /// Each document's first slot.
    pub(super) starts: Table<u64>,
    /// The document of every `STRIDE`th slot before the last document.
    pub(super) directory: Table<u64>,
    /// The names, end to end.
    pub(super) names: Table<u8>,
    /// For each document up to the last named one: twice the end of its name, plus 1 if it has one.
    pub(super) name_ends: Table<u64>,
    pub(super) metadata: String,
}

/// Slots between two entries of the directory, which bounds the search for a slot's document.
pub(super) const STRIDE: usize = 256;

impl DocumentTable {
    /// Adds an empty document.
    #[inline]
    pub(super) fn start_document(&mut self, name: Option<&str>) {
        let document = self.starts.len();
        let previous = document.saturating_sub(1) as u64;
        self.directory.resize(self.slot_count.div_ceil(STRIDE), previous);
        self.starts.push(self.slot_count as u64);
        self.slot_count += 1;
        if let Some(name) = name {
            self.name_ends.resize(document, self.names.len() as u64 * 2);
            self.names.extend_from_slice(name.as_bytes());
            self.name_ends.push(self.names.len() as u64 * 2 + 1);
        }
    }

    /// See [`Text::metadata`](super::Text::metadata).
    pub fn metadata(&self) -> &str {
        &self.metadata
    }

    /// The number of slots: symbols plus documents.
    #[inline]
    pub fn slot_count(&self) -> usize {
        self.slot_count
    }

    /// The number of symbols.
    #[inline]
    pub fn symbol_count(&self) -> usize {
        self.slot_count - self.starts.len()
    }

    /// The number of documents.
    #[inline]
    pub fn document_count(&self) -> usize {
        self.starts.len()
    }

    /// From a document's first slot to its last, which is where its symbols are.
    #[inline]
    pub fn extent(&self, document: usize) -> Range<usize> {
        let start = self.starts[document] as usize;
        let next = self.starts.get(document + 1).map_or(self.slot_count, |&next| next as usize);
        assert_sound(start < next && next <= self.slot_count);
        start..next - 1
    }

    /// The [`extent`](Self::extent) of each document.
    #[inline]
    pub fn extents(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + Clone + '_ {
        (0..self.document_count()).map(|document| self.extent(document))
    }

    /// A document's name.
    pub fn name(&self, document: usize) -> Option<&str> {
        let end = self.name_ends.get(document).filter(|&end| end % 2 == 1)? / 2;
        let start = self.name_ends[..document].last().map_or(0, |end| end / 2);
        str::from_utf8(&self.names[start as usize..end as usize]).ok()
    }

    /// The document that a slot belongs to. O(1).
    #[inline]
    pub fn document_of(&self, slot: usize) -> usize {
        let last = self.starts.len() - 1;
        if slot as u64 >= self.starts[last] {
            return last;
        }
        let low = self.directory[slot / STRIDE] as usize;
        let high = (self.directory.get(slot / STRIDE + 1)).map_or(last, |&high| high as usize);
        low + self.starts[low + 1..=high].partition_point(|&start| start <= slot as u64)
    }

    /// The position that a slot stands for. O(1).
    #[inline]
    pub fn position(&self, slot: usize) -> Position {
        let document = self.document_of(slot);
        let offset = slot - self.starts[document] as usize;
        Position { document, offset }
    }

    /// The slot of a position, if it is in the text or at the end of a document.
    #[inline]
    pub fn slot_of(&self, Position { document, offset }: Position) -> Option<usize> {
        let extent = (document < self.document_count()).then(|| self.extent(document))?;
        (offset <= extent.len()).then(|| extent.start + offset)
    }

    /// The slot that stands for the same place once the text is reversed. A prefix that ends at
    /// one is the reverse of the suffix that starts at the other.
    #[inline]
    pub fn mirror(&self, slot: usize) -> usize {
        let extent = self.extent(self.document_of(slot));
        extent.end - (slot - extent.start)
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.starts.bytes() + self.directory.bytes() + self.names.bytes() + self.name_ends.bytes()
    }

    /// The `Debug` output of a type that holds this table: its size, never its contents.
    ///
    /// # Errors
    ///
    /// If the formatter fails.
    pub fn describe(&self, f: &mut fmt::Formatter<'_>, holder: &str) -> fmt::Result {
        f.debug_struct(holder)
            .field("symbols", &self.symbol_count())
            .field("documents", &self.document_count())
            .finish_non_exhaustive()
    }
}
