//! The automaton of open documents, and the changes to it.

mod draft;
mod followers;
mod marks;
mod queries;
mod shape;
mod stored;
mod wide;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use endpos_core::internal::values::memory_usage;
use endpos_core::{Error, MemoryUsage, Pattern, Symbol, Text};
use stored::Stored;

use crate::explicit::LIMIT;
use crate::generations::Generations;
use crate::refusals::{check_limit, unknown_document};
use crate::steps::AutomatonSteps;

pub use draft::{Draft, DraftOptions, DraftStrategy};
pub use queries::{DynamicOccurrences, Occurrence};
pub use shape::{DynamicState, DynamicSubAutomaton};

/// A suffix automaton of many open documents, which take symbols in any interleaving and can be
/// removed. Counts, occurrences and [drafts](Self::draft) are exact after every change.
///
/// For n live symbols, a query takes O(pattern + log n), and a push amortised O(log n). With K
/// documents open, contrived input can make each push redirect O(min(K, √n)) transitions besides.
/// Sizes are known in O(1). No call pauses to rebuild: that work is spread over the changes.
///
/// Its *size limit* is 500,000,000 symbols plus documents. Memory is linear in the live text.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::DynamicAutomaton;
///
/// let mut automaton = DynamicAutomaton::new();
/// let (first, second) = (automaton.open_document()?, automaton.open_document()?);
/// automaton.push(first, b'a')?;
/// automaton.extend_from_slice(second, "xab")?;
/// automaton.push(first, b'b')?;
/// assert_eq!((automaton.count("ab"), automaton.count("ax")), (2, 0));
///
/// automaton.remove_document(second)?;
/// assert_eq!((automaton.count("ab"), automaton.count("x")), (1, 0));
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone)]
pub struct DynamicAutomaton<S: Symbol = u8> {
    stored: Generations<Stored<S>>,
}

/// A document of a [`DynamicAutomaton`]. Ids are ordered by when their documents were opened.
///
/// No id is issued twice in a process, so a removed or foreign one is always recognised. A clone of
/// an automaton accepts the ids of the documents that it was cloned with.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::{DynamicAutomaton, ErrorKind};
///
/// let mut automaton = DynamicAutomaton::<u8>::new();
/// let (old, new) = (automaton.open_document()?, automaton.open_document()?);
/// assert!(old < new);
/// automaton.remove_document(old)?;
/// assert_eq!(automaton.push(old, b'a').unwrap_err().kind(), ErrorKind::UnknownDocument);
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DocumentId(u64);

impl DocumentId {
    pub(crate) fn issue() -> Self {
        static ISSUED: AtomicU64 = AtomicU64::new(0);
        Self(ISSUED.fetch_add(1, Ordering::Relaxed))
    }
}

impl<S: Symbol> DynamicAutomaton<S> {
    /// An automaton with no documents.
    pub fn new() -> Self {
        Self { stored: Generations::new(Stored::new()) }
    }

    /// Adds an empty document, which stays open until it is removed. O(log n).
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if that would pass the size limit. Nothing changes
    /// then.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::DynamicAutomaton;
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// assert_eq!((automaton.document_count(), automaton.document(document)), (1, Some(&[][..])));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn open_document(&mut self) -> Result<DocumentId, Error> {
        let id = DocumentId::issue();
        self.open_as(id)?;
        Ok(id)
    }

    /// Appends a symbol to a document. Amortised O(log n).
    ///
    /// # Errors
    ///
    /// [`UnknownDocument`](crate::ErrorKind::UnknownDocument) if the document is removed or
    /// foreign, and [`TooLarge`](crate::ErrorKind::TooLarge) if the text would pass the size limit.
    /// Nothing changes then.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::DynamicAutomaton;
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "ab")?;
    /// automaton.push(document, b'a')?;
    /// assert_eq!((automaton.count("a"), automaton.symbol_count()), (2, 3));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn push(&mut self, document: DocumentId, symbol: S) -> Result<(), Error> {
        self.extend_from_slice(document, [symbol])
    }

    /// Appends symbols to a document, as [`push`](Self::push) would. Amortised O(log n) for each.
    ///
    /// # Errors
    ///
    /// As [`push`](Self::push). No symbol is appended then.
    pub fn extend_from_slice(
        &mut self,
        document: DocumentId,
        symbols: impl Pattern<S>,
    ) -> Result<(), Error> {
        let symbols = symbols.symbols();
        self.make_room(symbols.len())?;
        let index = self.index_of(document)?;
        symbols.iter().for_each(|&symbol| self.stored.append(index, symbol));
        self.stored.pay(symbols.len());
        Ok(())
    }

    /// Removes a document from every answer, at once. Amortised O(log n) for each of its symbols.
    ///
    /// Its states stay until more has been removed than is left. Then a rebuild begins, of which
    /// each change does a share: it copies four symbols for each that it adds or removes.
    ///
    /// # Errors
    ///
    /// [`UnknownDocument`](crate::ErrorKind::UnknownDocument) if the document is removed or
    /// foreign.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::DynamicAutomaton;
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "abab")?;
    /// let other = automaton.open_document()?;
    /// automaton.extend_from_slice(other, "ab")?;
    /// automaton.remove_document(document)?;
    /// assert_eq!((automaton.count("ab"), automaton.count("ba")), (1, 0));
    /// assert!(automaton.document_ids().eq([other]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn remove_document(&mut self, document: DocumentId) -> Result<(), Error> {
        let index = self.index_of(document)?;
        let len = self.stored.remove(index);
        if let Some(successor) = self.stored.successor()
            && let Some(index) = successor.index_of(document)
        {
            successor.remove(index);
        }
        self.stored.pay(len + 1);
        Ok(())
    }

    /// The number of symbols in the live documents.
    pub fn symbol_count(&self) -> usize {
        self.stored.live_symbols
    }

    /// The number of live documents.
    pub fn document_count(&self) -> usize {
        self.stored.live_documents
    }

    /// The symbols of a document, or `None` if it is removed or foreign. O(log n).
    pub fn document(&self, document: DocumentId) -> Option<&[S]> {
        Some(&self.stored.documents[self.index_of(document).ok()?].symbols)
    }

    /// The live documents, in the order of opening. O(1) for each, counting those that were removed
    /// since the last rebuild.
    pub fn document_ids(&self) -> impl DoubleEndedIterator<Item = DocumentId> + Clone + '_ {
        self.stored.live().map(|document| document.id)
    }

    /// A copy of the live documents, in the order of [`document_ids`](Self::document_ids). O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{DynamicAutomaton, Text};
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "ab")?;
    /// automaton.open_document()?;
    /// assert_eq!(automaton.to_text(), Text::from_documents(["ab", ""]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn to_text(&self) -> Text<S> {
        Text::from_documents(self.stored.live().map(|document| &document.symbols[..]))
    }

    /// The bytes in use, the text included. While a rebuild is under way, the component `rebuild`
    /// is the second automaton. O(documents + contexts that many symbols have followed).
    pub fn memory_usage(&self) -> MemoryUsage {
        let current = self.stored.components().map(|(name, bytes)| (name, Some(bytes)));
        memory_usage(current.into_iter().chain([("rebuild", self.other_bytes())]))
    }

    /// Opens a document under an id that is later than all others here.
    pub(crate) fn open_as(&mut self, id: DocumentId) -> Result<(), Error> {
        self.make_room(1)?;
        self.stored.start(id);
        self.stored.pay(1);
        Ok(())
    }

    pub(crate) fn current(&self) -> &Stored<S> {
        &self.stored
    }

    pub(crate) fn other_bytes(&self) -> Option<usize> {
        self.stored.other_bytes()
    }

    pub(crate) fn steps(&self) -> AutomatonSteps {
        self.stored.steps()
    }

    fn index_of(&self, id: DocumentId) -> Result<usize, Error> {
        self.stored.index_of(id).ok_or_else(unknown_document)
    }

    /// The limit is on the live text, so removed documents give way.
    fn make_room(&mut self, more: usize) -> Result<(), Error> {
        check_limit(self.stored.live_prefixes() + more, "symbols plus documents", LIMIT)?;
        if self.stored.prefixes.len() + more > LIMIT {
            self.stored.rebuild_at_once();
        }
        Ok(())
    }
}

impl<S: Symbol> Default for DynamicAutomaton<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Symbol> fmt::Debug for DynamicAutomaton<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynamicAutomaton")
            .field("symbols", &self.stored.live_symbols)
            .field("documents", &self.stored.live_documents)
            .finish_non_exhaustive()
    }
}
