//! The automaton of open documents, and the changes to it.

mod draft;
mod marks;
mod queries;
mod shape;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use endpos_core::internal::values::memory_usage;
use endpos_core::{Error, MemoryUsage, Pattern, Symbol, Text};
use endpos_storage::{Table, narrow};
use marks::ByTime;

use crate::explicit::{Explicit, LIMIT, ROOT, State};
use crate::refusals::{check_limit, unknown_document};
use crate::steps::AutomatonSteps;
use crate::tour::{Item, Kind, Sequence};

pub use draft::{Draft, DraftOptions, DraftStrategy};
pub use queries::{DynamicOccurrences, Occurrence};
pub use shape::{DynamicState, DynamicSubAutomaton};

/// A suffix automaton of many open documents, which take symbols in any interleaving and can be
/// removed. Counts, occurrences and [drafts](Self::draft) are exact after every change.
///
/// For n live symbols, a query takes O(pattern + log n), and a push amortised O(log n). With K
/// documents open, contrived input can make each push redirect O(min(K, √n)) transitions besides.
/// Sizes are known in O(1).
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
    /// The automaton of the live documents and of those removed since the last rebuild. A state's
    /// payload is its prefix link.
    states: Explicit<S>,
    /// Only live documents have marks here, so the others count for nothing.
    tour: Sequence<ByTime>,
    /// In the order of opening, which is that of their ids.
    documents: Vec<Document<S>>,
    /// Every stored prefix, the empty ones included, in the order of arrival. Its index is its
    /// *time*.
    prefixes: Table<Prefix>,
    live_documents: usize,
    live_symbols: usize,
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

#[derive(Clone)]
struct Document<S> {
    id: DocumentId,
    live: bool,
    symbols: Vec<S>,
    /// The state whose longest string is the whole document.
    state: State,
    /// The time of its longest prefix.
    time: u32,
}

#[derive(Clone, Copy)]
struct Prefix {
    /// An index into `documents`.
    document: u32,
    len: u32,
    /// The time of the prefix that is one shorter, unless this one is empty.
    shorter: u32,
}

impl<S: Symbol> DynamicAutomaton<S> {
    /// An automaton with no documents.
    pub fn new() -> Self {
        Self {
            states: Explicit::default(),
            tour: Sequence::of_root(ByTime),
            documents: Vec::new(),
            prefixes: Table::new(),
            live_documents: 0,
            live_symbols: 0,
        }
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
        static ISSUED: AtomicU64 = AtomicU64::new(0);
        self.make_room(1)?;
        let id = DocumentId(ISSUED.fetch_add(1, Ordering::Relaxed));
        self.start(id);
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
        symbols.iter().for_each(|&symbol| self.append(index, symbol));
        Ok(())
    }

    /// Removes a document from every answer, at once. Amortised O(log n) for each of its symbols.
    ///
    /// Its states stay until more has been removed than is left. The call that tips that balance
    /// rebuilds the automaton, and takes as long as pushing the live text did.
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
        let document = &mut self.documents[index];
        document.live = false;
        self.live_documents -= 1;
        self.live_symbols -= std::mem::take(&mut document.symbols).len();

        let last = document.time as usize;
        if self.prefixes.len() > 2 * self.live_prefixes() {
            self.rebuild();
            return Ok(());
        }
        let mut marks = Vec::new();
        let mut time = last;
        while self.prefixes[time].len > 0 {
            marks.extend([Kind::End, Kind::Followed].map(|kind| Item::new(kind, time)));
            time = self.prefixes[time].shorter as usize;
        }
        marks.push(Item::new(Kind::End, time));
        self.tour.unmark(&marks);
        Ok(())
    }

    /// The number of symbols in the live documents.
    pub fn symbol_count(&self) -> usize {
        self.live_symbols
    }

    /// The number of live documents.
    pub fn document_count(&self) -> usize {
        self.live_documents
    }

    /// The symbols of a document, or `None` if it is removed or foreign. O(log n).
    pub fn document(&self, document: DocumentId) -> Option<&[S]> {
        Some(&self.documents[self.index_of(document).ok()?].symbols)
    }

    /// The live documents, in the order of opening. O(1) for each, counting those that were removed
    /// since the last rebuild.
    pub fn document_ids(&self) -> impl DoubleEndedIterator<Item = DocumentId> + Clone + '_ {
        self.live().map(|document| document.id)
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
        Text::from_documents(self.live().map(|document| &document.symbols))
    }

    /// The bytes in use, the text included. O(documents).
    pub fn memory_usage(&self) -> MemoryUsage {
        let symbols: usize = self.live().map(|document| document.symbols.capacity()).sum();
        memory_usage([
            ("text", Some(symbols * size_of::<S>() + size_of_val(&self.documents[..]))),
            ("states", Some(self.states.bytes())),
            ("tour", Some(self.tour.bytes())),
            ("order of arrival", Some(self.prefixes.bytes())),
        ])
    }

    pub(crate) fn steps(&self) -> AutomatonSteps {
        AutomatonSteps { transitions: self.states.steps, tour: self.tour.steps }
    }

    fn live(&self) -> impl DoubleEndedIterator<Item = &Document<S>> + Clone {
        self.documents.iter().filter(|document| document.live)
    }

    fn live_prefixes(&self) -> usize {
        self.live_symbols + self.live_documents
    }

    /// Whether anything is stored that only a removed document needed.
    fn has_remains(&self) -> bool {
        self.live_documents < self.documents.len()
    }

    fn index_of(&self, id: DocumentId) -> Result<usize, Error> {
        let found = self.documents.binary_search_by_key(&id, |document| document.id);
        found.ok().filter(|&index| self.documents[index].live).ok_or_else(unknown_document)
    }

    /// The limit is on the live text, so removed documents give way.
    fn make_room(&mut self, more: usize) -> Result<(), Error> {
        check_limit(self.live_prefixes() + more, "symbols plus documents", LIMIT)?;
        if self.prefixes.len() + more > LIMIT {
            self.rebuild();
        }
        Ok(())
    }

    fn start(&mut self, id: DocumentId) {
        let time = self.prefixes.len();
        self.tour.mark(ROOT, Kind::End, time);
        self.prefixes.push(Prefix { document: narrow(self.documents.len()), len: 0, shorter: 0 });
        let symbols = Vec::new();
        let time = narrow(time);
        self.documents.push(Document { id, live: true, symbols, state: ROOT, time });
        self.live_documents += 1;
    }

    fn append(&mut self, index: usize, symbol: S) {
        let document = &mut self.documents[index];
        let time = self.prefixes.len();
        let growth = self.states.extend(document.state, symbol, |q| self.tour.prefetch_state(q));
        self.tour.prefetch_growth(&growth);
        self.states.set_payload(growth.state, document.state.index());
        if let Some(split) = growth.split {
            self.states.set_payload(split.clone, split.prefix.index());
        }
        self.tour.mark(document.state, Kind::Followed, time);
        self.tour.grow(&growth);
        self.tour.mark(growth.state, Kind::End, time);

        document.symbols.push(symbol);
        let len = narrow(document.symbols.len());
        let shorter = document.time;
        self.prefixes.push(Prefix { document: narrow(index), len, shorter });
        (document.state, document.time) = (growth.state, narrow(time));
        self.live_symbols += 1;
    }

    /// Starts afresh and replays the live prefixes in their order, which keeps what is earliest and
    /// what is most recent. The old states are freed first.
    fn rebuild(&mut self) {
        let steps = self.steps();
        let documents = std::mem::take(&mut self.documents);
        let prefixes = std::mem::take(&mut self.prefixes);
        *self = Self::new();
        (self.states.steps, self.tour.steps) = (steps.transitions, steps.tour);

        let mut new_indices = vec![0; documents.len()];
        for prefix in prefixes.iter().filter(|prefix| documents[prefix.document as usize].live) {
            let old = prefix.document as usize;
            match (prefix.len as usize).checked_sub(1) {
                Some(offset) => self.append(new_indices[old], documents[old].symbols[offset]),
                None => {
                    new_indices[old] = self.documents.len();
                    self.start(documents[old].id);
                }
            }
        }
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
            .field("symbols", &self.live_symbols)
            .field("documents", &self.live_documents)
            .finish_non_exhaustive()
    }
}
