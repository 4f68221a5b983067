//! Cuts a text into shards that fit a memory budget.
//!
//! The cuts depend on the documents, the structure and the budget alone, never on the number of
//! threads. That is what makes a build repeatable, and so resumable.

use std::ops::Range;

use endpos_core::internal::file::Layout;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_storage::partition_point;
use endpos_succinct::internal::{least_budget, least_budgets_of};

use crate::prelude::*;
use crate::{Error, MAX_SIZE, Options, SymbolType};

/// Memory for the program, its buffers and its threads; but at most half of a small budget.
const RESERVE: usize = 48 << 20;
/// Bytes for a document's start, its end in the sorting, and its name's place.
const DOCUMENT_BYTES: usize = 32;
/// A large budget builds more shards of this size at once, and not larger ones.
const SHARD_SIZE: usize = 1 << 28;

const MAX_SUCCINCT_SIZE: usize = Layout::Succinct.max_size() as usize;

/// The most symbols plus documents of a text that fits in one succinct automaton, if it has so many
/// distinct symbols and is given away.
pub(super) fn succinct_part_size<S: Symbol>(distinct: usize, options: &Options<'_>) -> usize {
    // The rest is for the documents' table and the alphabet.
    let usable = Monitor::new(options).room() / 64 * 63;
    let fits = |size| least_budget::<S>(size, distinct, options) <= usable;
    // A document is held twice while it joins a part.
    let readable = usable / 8 * 3 / size_of::<S>();
    partition_point(1..MAX_SUCCINCT_SIZE.min(readable) + 1, fits).saturating_sub(1).max(1)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// The most that a build takes for each symbol.
    symbol_bytes: usize,
    /// The symbols plus documents of a text that can be held and indexed at once.
    pub(super) part_size: usize,
    /// The bytes for a text and the builds of its pieces.
    usable: usize,
    /// Whether one build uses all threads, so that shards may be as large as the budget allows.
    is_one_at_a_time: bool,
}

/// The documents of one shard, and the bytes that its build is expected to take at most.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) documents: Range<usize>,
    pub(super) bytes: usize,
}

impl Plan {
    pub(super) fn new<S: Symbol>(structure: Structure, budget: usize) -> Self {
        let symbol_bytes = *structure.build_bytes(SymbolType::of::<S>(), 1).end();
        let usable = budget - RESERVE.min(budget / 2);
        // The caller holds the text while its pieces are built, and a byte is left for documents.
        let size = usable / (symbol_bytes + size_of::<S>() + 1);
        Self { symbol_bytes, part_size: size.clamp(1, MAX_SIZE), usable, is_one_at_a_time: false }
    }

    /// The plan for a text's succinct automata, or `None` if it fits in one.
    pub(super) fn succinct<S: Symbol>(
        text: &Text<S>,
        options: &Options<'_>,
    ) -> Result<Option<Self>, Error> {
        let usable = Monitor::new(options).room();
        let size = Tape::of(text).slot_count();
        let [given_away, kept] = least_budgets_of(text, options)?;
        let needed = if Tape::is_shared(text) { kept } else { given_away };
        let fits = needed <= usable && size <= MAX_SUCCINCT_SIZE;
        Ok((!fits && text.document_count() > 1).then(|| Self {
            symbol_bytes: given_away / size + 1,
            part_size: size,
            usable,
            is_one_at_a_time: true,
        }))
    }

    /// The bytes that all builds of a moment may take together beside their text. A text that is
    /// far larger than a part is the caller's affair: it may be mapped.
    pub(super) fn room<S: Symbol>(&self, text: &Text<S>) -> usize {
        self.usable - Tape::of(text).bytes().min(self.usable / 2)
    }

    /// Pieces of about equal size, so that two or more fit at once if they are built so. A text without documents is one
    /// piece.
    pub(super) fn cut<S: Symbol>(&self, text: &Text<S>) -> Vec<Piece> {
        let bytes = |(document, symbols): (usize, &[S])| {
            let name = text.name(document).map_or(0, str::len);
            (symbols.len() + 1)
                .saturating_mul(self.symbol_bytes)
                .saturating_add(DOCUMENT_BYTES + name)
        };
        let costs = text.documents().enumerate().map(bytes);
        let total = costs.clone().fold(0, usize::saturating_add);
        let room = self.room(text);
        let largest = if self.is_one_at_a_time { MAX_SUCCINCT_SIZE } else { MAX_SIZE };
        let most = room.min(largest.saturating_mul(self.symbol_bytes));
        let target = match self.is_one_at_a_time {
            true => most,
            false => room.div_ceil(2).min(SHARD_SIZE.saturating_mul(self.symbol_bytes)),
        };
        let even = total.div_ceil(total.div_ceil(target.max(1)).max(1));

        let mut pieces = Vec::new();
        let mut last = Piece { documents: 0..0, bytes: 0 };
        for (document, cost) in costs.enumerate() {
            if last.bytes > 0 && (last.bytes >= even || last.bytes.saturating_add(cost) > most) {
                let next = Piece { documents: document..document, bytes: 0 };
                pieces.push(std::mem::replace(&mut last, next));
            }
            last.documents.end += 1;
            last.bytes = last.bytes.saturating_add(cost);
        }
        pieces.push(last);
        pieces
    }
}

/// How many of the first pieces can be built at once: at least one.
pub(super) fn wave(pieces: &[Piece], room: usize) -> usize {
    let mut total = 0usize;
    let fits = |piece: &&Piece| {
        total = total.saturating_add(piece.bytes);
        total <= room
    };
    pieces.iter().take_while(fits).count().max(1)
}
