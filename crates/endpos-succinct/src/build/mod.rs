//! From the prefixes in sorted order to the tables.
//!
//! They come either from the reversed text's suffix array ([`from_array`]), or from a sort that
//! never holds all of them ([`pieces`](crate::pieces)). Both cut them into [`Section`]s for one
//! [`Assembler`], so the two give the same bytes.

mod assembler;
mod from_array;
mod section;

use endpos_array::internal::{Scanner, Sorted, sort};
use endpos_core::internal::error::{Fault, check_size};
use endpos_core::internal::file::Layout;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, ErrorKind, MAX_SIZE, Symbol, Text};

pub(crate) use self::assembler::Assembler;
pub(crate) use self::section::{Prefixes, SECTION, Section};
use crate::SuccinctAutomaton;
use crate::links::{BLOCK, CAP};
use crate::popcount::Popcount;
use crate::positions::STRETCH;

/// What the text does not decide. A file has all of it but the last.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    pub(crate) sample_rate: usize,
    /// That of the links, if there are to be any.
    pub(crate) cap: Option<u32>,
    /// Unless the alphabet is to decide it.
    pub(crate) block_shift: Option<u32>,
    /// Unless the size is to decide it.
    pub(crate) kmer_len: Option<u32>,
    pub(crate) popcount: Popcount,
}

impl Tuning {
    pub(crate) fn asked_by(monitor: Monitor<'_>) -> Self {
        let is_tiny = monitor.is_in_sections();
        let cap = if is_tiny { 1 } else { CAP };
        let has_links = monitor.links().unwrap_or(true);
        // Without links, size comes first, and the samples are a large part of it.
        let usual_rate = if has_links { 32 } else { 64 };
        Self {
            sample_rate: monitor.sample_rate().unwrap_or(if is_tiny { 2 } else { usual_rate }),
            cap: has_links.then_some(cap),
            block_shift: None,
            kmer_len: is_tiny.then_some(2),
            popcount: if is_tiny { Popcount::PORTABLE } else { Popcount::fastest() },
        }
    }

    /// The ranks of a section are a multiple of this, so that no block or stretch crosses its end.
    pub(crate) fn unit(self) -> usize {
        BLOCK.max(STRETCH * self.sample_rate)
    }

    /// About the most bytes that a build holds for each slot, beside the texts and the array.
    pub(crate) fn bytes_beside_array(self, slots: usize) -> usize {
        slots
            .saturating_mul(if self.cap.is_some() { 2 } else { 1 })
            .saturating_add(32 * (slots / self.sample_rate))
    }
}

impl<S: Symbol> SuccinctAutomaton<S> {
    /// Sorts the whole text at once if it can, which is quicker, and otherwise in pieces. The monitor
    /// does not count the text.
    pub(crate) fn of_text(
        text: Text<S>,
        tuning: Tuning,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let tape = Tape::of(&text);
        tape.check_documents()?;
        check_sizes(tape)?;
        let slots = tape.slot_count();
        // Sorting may take a coded copy of the text, whose room the tables get afterwards.
        let beside_array =
            tuning.bytes_beside_array(slots).max(slots.saturating_mul(Sorted::PEAK_BYTES - 5));
        let whole = [tape.bytes(), tape.bytes(), slots.saturating_mul(4), beside_array];
        match whole.into_iter().try_fold(monitor, Monitor::holding) {
            Ok(monitor) if slots <= MAX_SIZE && !monitor.is_in_sections() => {
                let reversed = text.reversed();
                drop(text);
                let suffixes = sort(Scanner::new(Tape::of(&reversed)), monitor)?;
                Self::from_array(reversed, suffixes, tuning, monitor)
            }
            _ => Self::in_pieces(text, tuning, monitor),
        }
    }
}

/// LCP values take 32 bits, which limits a document, and distinct substrings are counted in 64.
fn check_sizes<S: Symbol>(tape: &Tape<S>) -> Result<(), Error> {
    let size = tape.slot_count() as u64;
    let most = Layout::Succinct.max_size();
    if size > most {
        let reason = format!(
            "the text has {size} symbols plus documents, past the limit of {most} for one succinct \
             automaton; split it into shards"
        );
        return Err(Fault::refused(ErrorKind::TooLarge, reason));
    }
    match tape.extents().enumerate().find(|(_, own)| check_size(own.len() as u64).is_err()) {
        Some((document, own)) => Err(Fault::refused(
            ErrorKind::TooLarge,
            format!("document {document} has {} symbols, past the limit of {MAX_SIZE}", own.len()),
        )),
        None => Ok(()),
    }
}
