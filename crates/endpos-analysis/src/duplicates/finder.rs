use std::marker::PhantomData;

use endpos_core::SymbolType;
use endpos_core::internal::error::Fault;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Primitives, ShardList};
use endpos_core::internal::text::bytes_of;
use endpos_storage::ScratchRoom;

use super::search::Search;
use super::spool::Spool;
use super::words::{Spacing, spacing_of_letter};
use super::{Copies, FoundDuplicates};
use crate::{Error, ErrorKind, Matcher, Options, Pattern, SubstringIndex, Symbol, Text};

/// Finds the ranges of [`duplicates`](super::duplicates) without an index, in a text of any size and
/// within a [memory budget](Options::memory_budget). Give it documents, in as many pieces as you
/// like, and then [`finish`](Self::finish).
///
/// What does not fit the budget goes to files in [`std::env::temp_dir`]. They have no names, and
/// vanish with the answer or the process. For repeats of 100 symbols or more they take less than
/// twice the text; for short ones, up to 30 bytes a symbol. Without a budget all stays in memory.
///
/// Hashes choose what is compared, and the symbols decide, so the answer is exact.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{Copies, DuplicateFinder, Options};
///
/// let options = Options::new().memory_budget(100 << 20);
/// let mut finder = DuplicateFinder::<u8>::new(8, Copies::AllButFirst, &options);
/// for document in ["to be or not to be", "maybe or not today"] {
///     finder.start_document(None)?;
///     finder.extend_from_slice(document)?;
/// }
/// let found = finder.whole_words(true).finish()?;
/// let range = found.ranges().next().unwrap()?;
/// assert_eq!((range.document, range.start..range.end), (1, 6..12));
/// assert_eq!((found.range_count(), found.covered()), (1, "or not".len() as u64));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub struct DuplicateFinder<'a, S: Symbol = u8> {
    pub(super) spool: Spool,
    room: ScratchRoom,
    window: usize,
    copies: Copies,
    has_whole_words: bool,
    token_spacing: Option<Box<Spacing>>,
    options: Options<'a>,
    symbol: PhantomData<S>,
}

/// Symbols between two looks at the flag that cancels.
const PIECE: usize = 1 << 18;

impl<'a, S: Symbol> DuplicateFinder<'a, S> {
    /// A finder of repeats of at least `min_len` symbols, with no documents yet. A length of 0 is
    /// as 1.
    pub fn new(min_len: usize, copies: Copies, options: &Options<'a>) -> Self {
        let room = ScratchRoom::new(scratch_memory(Monitor::new(options)));
        Self {
            spool: Spool::new(size_of::<S>(), &room),
            room,
            window: min_len.max(1),
            copies,
            has_whole_words: false,
            token_spacing: None,
            options: options.clone(),
            symbol: PhantomData,
        }
    }

    /// Shrinks each range to the words that it holds whole, and drops it if there are none. Words
    /// are what ASCII white space separates.
    #[must_use]
    pub fn whole_words(mut self, whole_words: bool) -> Self {
        self.has_whole_words = whole_words;
        self
    }

    /// Gives tokens words: for each id, whether its text starts with white space, and whether it
    /// ends so. It is outside the compatibility promise.
    #[doc(hidden)]
    #[must_use]
    pub fn __token_spacing(mut self, spacing: Box<Spacing>) -> Self {
        self.token_spacing = Some(spacing);
        self
    }

    /// Adds an empty document, which takes the symbols that follow.
    ///
    /// # Errors
    ///
    /// [`Io`](ErrorKind::Io) if a scratch file cannot be written, as on a full disk. After any error
    /// the finder may lack some of what it was given.
    pub fn start_document(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.spool.start_document(name)
    }

    /// Appends symbols to the last document. If there is none it starts one.
    ///
    /// # Errors
    ///
    /// As [`start_document`](Self::start_document), or if the work is cancelled.
    pub fn extend_from_slice(&mut self, symbols: impl Pattern<S>) -> Result<(), Error> {
        self.spool.extend(&[])?;
        symbols.symbols().chunks(PIECE).try_for_each(|piece| {
            Monitor::new(&self.options).check_cancelled()?;
            self.spool.extend(bytes_of(piece))
        })
    }

    /// Adds a text's documents, with their names.
    ///
    /// # Errors
    ///
    /// As [`extend_from_slice`](Self::extend_from_slice).
    pub fn add_text(&mut self, text: &Text<S>) -> Result<(), Error> {
        text.documents().enumerate().try_for_each(|(document, symbols)| {
            self.start_document(text.name(document))?;
            self.extend_from_slice(symbols)
        })
    }

    /// Adds the documents of an index or of shards, with their names. It reads a piece at a time.
    ///
    /// # Errors
    ///
    /// As [`extend_from_slice`](Self::extend_from_slice), or if an index is from a damaged file.
    pub fn add_index(&mut self, index: &impl Matcher<Symbol = S>) -> Result<(), Error> {
        let shards = ShardList::of(index);
        let mut done = 0;
        for shard in shards.indexes() {
            shard.__check_documents()?;
            let shard = shard.__primitives();
            for (document, extent) in shard.documents().extents().enumerate() {
                self.start_document(shard.documents().name(document))?;
                for start in extent.clone().step_by(PIECE) {
                    let piece = shard.symbols(start..extent.end.min(start + PIECE));
                    self.extend_from_slice(&*piece)?;
                    done += piece.len();
                    if done % PIECE < piece.len() {
                        Monitor::new(&self.options).report(
                            "reading",
                            done,
                            shards.symbol_count(),
                        )?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Finds the ranges, on the caller's threads. It reads the text once in order, and then once for
    /// each repeat. The rest is sorting about 4 / `min_len` records for each symbol.
    ///
    /// # Errors
    ///
    /// As [`extend_from_slice`](Self::extend_from_slice). It is [`OverBudget`](ErrorKind::OverBudget)
    /// if the budget is not about 100 times `min_len`, and [`Unsupported`](ErrorKind::Unsupported)
    /// for the whole words of tokens.
    pub fn finish(mut self) -> Result<FoundDuplicates, Error> {
        if self.has_whole_words
            && self.token_spacing.is_none()
            && matches!(SymbolType::of::<S>(), SymbolType::U16 | SymbolType::U32)
        {
            return Err(Fault::refused(
                ErrorKind::Unsupported,
                "tokens have no words to keep whole",
            ));
        }
        self.spool.close_document()?;
        let mut found = FoundDuplicates::empty(self.spool, self.room);
        if self.window as u64 <= found.spool().longest_len {
            let monitor = Monitor::new(&self.options);
            let monitor = monitor.holding(scratch_memory(monitor))?;
            let marks =
                Search::new(found.spool(), found.room(), self.window, self.copies, monitor)?
                    .run()?;
            let spacing = self.token_spacing.as_deref().unwrap_or(&spacing_of_letter);
            let words = self.has_whole_words.then_some(spacing);
            found.add(&marks, self.window as u64, words, monitor)?;
        }
        Ok(found)
    }
}

/// Half of the budget keeps scratch data off the disk, and the threads work in the other.
pub(super) fn scratch_memory(monitor: Monitor<'_>) -> usize {
    if monitor.is_in_sections() { 500 } else { monitor.room() / 2 }
}

crate::opaque_debug!(DuplicateFinder<'a, S: Symbol>);
