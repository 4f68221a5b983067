//! Sorts the prefixes a few pieces at a time, so that the whole suffix array never exists
//! (Kärkkäinen's blockwise suffix sorting).
//!
//! 1. [`letters`] packs the text, which is then no longer needed.
//! 2. [`sample`] sorts one prefix in 13, chosen by a difference [`cover`]. With that, [`order`]
//!    compares any two prefixes by reading at most 256 symbols, so no text makes the sort quadratic.
//! 3. [`splitters`] cuts the sorted order into pieces that fit a cache, and [`ties`] tells apart the
//!    pieces that end in one frequent word.
//! 4. A *round* scans the text for the prefixes of as many pieces as the budget has room for, at 4
//!    bytes each. A *wave* [sorts](refine) a few of those pieces, one on each thread, and hands them
//!    on in order.

mod cover;
mod letters;
mod order;
mod refine;
mod sample;
mod splitters;
mod ties;

use std::iter::once;
use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::{DocumentTable, Tape};
use endpos_core::{Error, Symbol, Text};
use endpos_storage::{Table, map_on_threads, take_front};

use self::letters::Letters;
use self::order::Order;
use self::refine::Row;
use self::splitters::{Found, Splitters};
use crate::SuccinctAutomaton;
use crate::alphabet::{Alphabet, END, Letter};
use crate::build::{Assembler, Prefixes, SECTION, Section, Tuning};
use crate::links::BLOCK;
use crate::packed::Packed;

/// Each round scans the whole text, so there are at most so many. Fewer than the least would save
/// little time.
const MOST_ROUNDS: usize = 24;
const LEAST_ROUNDS: usize = 6;
/// Bytes for a prefix of a round: its offset, and a margin since pieces are only about equal.
const ROUND_BYTES: usize = 5;
/// The pieces of a wave.
const WAVE: usize = 32;

/// The sizes that decide how much memory a build takes.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub(crate) slots: usize,
    pub(crate) documents: usize,
    /// The distinct symbols, plus one.
    pub(crate) letters: usize,
}

impl Sizes {
    pub(crate) fn of(documents: &DocumentTable, alphabet: &Alphabet) -> Self {
        let slots = documents.slot_count();
        Self { slots, documents: documents.document_count(), letters: alphabet.len() }
    }

    fn piece_len(self) -> usize {
        (self.slots >> 13).clamp(1 << 9, 1 << 16)
    }

    /// What the text takes once it is packed. The letters by rank take the same.
    pub(crate) fn packed_bytes(self) -> usize {
        self.slots.div_ceil(8).saturating_mul(Letters::width_for(self.letters) as usize)
    }

    /// What is held through all rounds, apart from the large LCP values.
    fn steady_bytes(self, tuning: Tuning) -> usize {
        let wave = (3 * WAVE / 2 * self.piece_len() + tuning.unit()).min(self.slots);
        let wave = wave * (size_of::<Row>() + size_of::<Letter>());
        let tables = Assembler::bytes_for(self.slots, self.documents, tuning);
        let packed = self.packed_bytes();
        [packed, packed, Order::bytes_for(self.slots), tables, wave]
            .into_iter()
            .fold(0, usize::saturating_add)
    }

    /// What the large LCP values of most texts stay below.
    fn large_bytes(self, tuning: Tuning) -> usize {
        tuning.cap.map_or(0, |_| self.slots / 4)
    }

    /// The least budget for a build, beside the text and a copy of its documents' table.
    pub(crate) fn least_bytes(self, tuning: Tuning) -> usize {
        let round = self.slots / MOST_ROUNDS * ROUND_BYTES;
        self.steady_bytes(tuning).saturating_add(self.large_bytes(tuning) + round)
    }
}

impl<S: Symbol> SuccinctAutomaton<S> {
    /// The monitor does not count the text, which is dropped early unless it is shared.
    pub(crate) fn in_pieces(
        text: Text<S>,
        tuning: Tuning,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let tape = Tape::of(&text);
        let alphabet = Alphabet::of(&text)?;
        let len = tape.slot_count();
        let sizes = Sizes::of(tape, &alphabet);
        let monitor = monitor.holding(DocumentTable::bytes(tape) + alphabet.bytes())?;
        let packing = monitor.holding(tape.bytes())?.holding(sizes.packed_bytes())?;
        let monitor = monitor.holding(if Tape::is_shared(&text) { tape.bytes() } else { 0 })?;
        let spare = monitor.holding(sizes.least_bytes(tuning))?.room();

        let documents = DocumentTable::clone(tape);
        let letters = Letters::new(tape, &alphabet, packing)?;
        drop(text);
        let order = Order::new(letters, len, monitor)?;

        // Half of what is spare stays for a text with unusually many large LCP values.
        let round_len = (len / MOST_ROUNDS + spare / 2 / ROUND_BYTES).min(len / LEAST_ROUNDS);
        let monitor = monitor.holding(sizes.steady_bytes(tuning) + round_len * ROUND_BYTES)?;
        let mut sorter = Sorter {
            order: &order,
            tuning,
            len,
            waiting: Table::new(),
            last: None,
            done: 0,
            letter_before: END,
            tables: Tables {
                ready: Vec::new(),
                written: 0,
                letters: Packed::zeroed(len, alphabet.len() - 1),
                assembler: Assembler::new(documents, tuning),
            },
        };
        let piece_len = if monitor.is_in_sections() { 3.max(len / 200) } else { sizes.piece_len() };
        sorter.run(piece_len, round_len, monitor)?;

        let Sorter { tables: Tables { letters, assembler, .. }, waiting, .. } = sorter;
        drop((order, waiting));
        assembler.finish(alphabet, move |rank| letters.get(rank) as Letter, monitor)
    }
}

struct Sorter<'a> {
    order: &'a Order,
    tuning: Tuning,
    len: usize,
    /// Rows that are sorted, and not yet handed on.
    waiting: Table<Row>,
    /// The slot of the last row that was sorted.
    last: Option<usize>,
    /// The rows that have been handed on, and the letter of the last.
    done: usize,
    letter_before: Letter,
    tables: Tables,
}

/// What only one thread can write. It does so while the others sort the next wave.
struct Tables {
    /// What has been handed on and not yet written, with the letter after each rank.
    ready: Vec<(Section, Vec<Letter>)>,
    written: usize,
    letters: Packed,
    assembler: Assembler,
}

impl Tables {
    fn write(&mut self) {
        for (section, letters) in self.ready.drain(..) {
            self.assembler.add(&section);
            self.letters.set_from(self.written, letters.iter().map(|&letter| letter as usize));
            self.written += letters.len();
        }
    }
}

enum Task<'a> {
    Write(&'a mut Tables),
    Sort { piece: usize, rows: &'a mut [Row] },
}

impl Sorter<'_> {
    fn run(
        &mut self,
        piece_len: usize,
        round_len: usize,
        monitor: Monitor<'_>,
    ) -> Result<(), Error> {
        let splitters = Splitters::new(self.order, self.len, piece_len);
        // Offsets in a stretch fit 32 bits, and there are enough stretches for all threads.
        let stretch = if monitor.is_in_sections() { 5 } else { 1 << 14 }.max(self.len / 128);
        for round in cut(splitters.piece_count(), round_len.div_ceil(piece_len).max(1)) {
            let find = |slots| splitters.find(round.clone(), slots, monitor);
            let found = map_on_threads(cut(self.len, stretch), find);
            let found = found.into_iter().collect::<Result<Vec<_>, _>>()?;
            for wave in cut(round.len(), WAVE) {
                monitor.report("sorting prefixes", self.done, self.len)?;
                self.sort(&found, wave);
                self.hand_on(self.waiting.len() / self.tuning.unit() * self.tuning.unit());
                monitor.holding(self.tables.assembler.large_bytes())?;
            }
        }
        self.hand_on(self.waiting.len());
        self.tables.write();
        monitor.report("sorting prefixes", self.done, self.len)
    }

    /// Adds the rows of some pieces to those that wait.
    fn sort(&mut self, found: &[Found], pieces: Range<usize>) {
        let len_of = |piece| found.iter().map(|own| own.slots(piece).len()).sum::<usize>();
        let lens = Vec::from_iter(pieces.clone().map(len_of));
        let mut start = self.waiting.len();
        self.waiting.resize(start + lens.iter().sum::<usize>(), Row::default());
        let mut room = &mut self.waiting[start..];
        let sorts = pieces.zip(&lens);
        let sorts =
            sorts.map(|(piece, &len)| Task::Sort { piece, rows: take_front(&mut room, len) });
        map_on_threads(once(Task::Write(&mut self.tables)).chain(sorts), |task| match task {
            Task::Write(tables) => tables.write(),
            Task::Sort { piece, rows } => {
                let slots = found.iter().flat_map(|own| own.slots(piece));
                slots.enumerate().for_each(|(place, slot)| rows[place] = Row::at(slot));
                self.order.sort(rows);
            }
        });

        // A piece's first LCP value is with the last row of the piece before.
        for len in lens.into_iter().filter(|&len| len > 0) {
            let rows = &mut self.waiting[start..start + len];
            if let Some(last) = self.last.replace(rows[len - 1].slot()) {
                rows[0].value = self.order.shared(last, rows[0].slot()) as u64;
            }
            start += len;
        }
    }

    /// Makes sections of the first `count` waiting rows.
    fn hand_on(&mut self, count: usize) {
        let rows = &self.waiting[..count];
        let section_len = (count / 8).clamp(1, SECTION).next_multiple_of(self.tuning.unit());
        let sections = map_on_threads(cut(count, section_len), |places| {
            let before = places.start.checked_sub(1);
            let own = &rows[places];
            let mut lcp = Vec::from_iter(own.iter().map(|row| row.value as u32));
            lcp.resize(own.len().next_multiple_of(BLOCK), 0);
            let letters = Vec::from_iter(own.iter().map(|row| row.letter()));
            let prefixes = Prefixes {
                slots: &Vec::from_iter(own.iter().map(|row| row.slot())),
                letters: &letters,
                letter_before: before.map_or(self.letter_before, |place| rows[place].letter()),
                lcp: &lcp,
            };
            (Section::of(&prefixes, self.tuning), letters)
        });
        self.tables.ready.extend(sections);
        self.letter_before = rows.last().map_or(self.letter_before, |row| row.letter());
        self.done += count;

        self.waiting.copy_within(count.., 0);
        self.waiting.resize(self.waiting.len() - count, Row::default());
    }
}

/// Cuts `0..len` into ranges of `size`, of which the last may be shorter.
fn cut(len: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(size).map(move |start| start..len.min(start + size))
}
