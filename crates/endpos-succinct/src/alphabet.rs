//! Numbers the symbols that occur, so that tables by symbol are as small as the alphabet.

use endpos_core::internal::error::{Fault, ensure};
use endpos_core::internal::file::{Contents, Loader};
use endpos_core::{Error, ErrorKind, Symbol, Text};
use endpos_storage::{Table, narrow};
use rustc_hash::FxHashSet;

/// A symbol's place among those that occur, counted from 1, or [`END`].
pub(crate) type Letter = u32;

/// The bits that hold any letter.
pub(crate) const LETTER_BITS: u32 = 28;

/// What follows a whole document. It is a letter but no symbol, so no symbol is reserved.
pub(crate) const END: Letter = 0;

#[derive(Clone)]
pub(crate) struct Alphabet {
    /// In order.
    symbols: Table<u32>,
    /// Where the symbols start that have each value of their high bits.
    buckets: Table<u32>,
    /// The low bits that a bucket leaves open. For bytes and usual vocabularies there are none.
    shift: u32,
    /// Each byte's letter, or [`END`]. It is not stored, and saves every step a few checks.
    of_byte: Box<[u16; 256]>,
}

impl Alphabet {
    pub(crate) fn of<S: Symbol>(text: &Text<S>) -> Result<Self, Error> {
        let numbers = || text.documents().flatten().map(|&symbol| Into::<u32>::into(symbol));
        let greatest = if size_of::<S>() == 1 { 255 } else { numbers().max().unwrap_or(0) };
        let symbols: Table<u32> = if (greatest as usize) < text.symbol_count().max(256) {
            let mut occurs = vec![false; greatest as usize + 1];
            numbers().for_each(|number| occurs[number as usize] = true);
            (0..=greatest).filter(|&number| occurs[number as usize]).collect()
        } else {
            let mut symbols: Table<u32> = FxHashSet::from_iter(numbers()).into_iter().collect();
            symbols.sort_unstable();
            symbols
        };
        if symbols.len() >> LETTER_BITS > 0 {
            let reason = format!(
                "the text has {} distinct symbols, which is too many for a succinct automaton",
                symbols.len()
            );
            return Err(Fault::refused(ErrorKind::TooLarge, reason));
        }
        let shift = Self::shift_for(&symbols);
        let last = symbols.last().map_or(0, |greatest| greatest >> shift);
        let start = |bucket| narrow(symbols.partition_point(|symbol| symbol >> shift < bucket));
        let buckets = (0..=last + 1).map(start).collect();
        Ok(Self::of_tables(symbols, buckets))
    }

    fn of_tables(symbols: Table<u32>, buckets: Table<u32>) -> Self {
        let mut of_byte = Box::new([END as u16; 256]);
        for (letter, &symbol) in (1..=256).zip(symbols.iter()).filter(|(_, own)| **own < 256) {
            of_byte[symbol as usize] = letter;
        }
        Self { shift: Self::shift_for(&symbols), symbols, buckets, of_byte }
    }

    /// The least that keeps the buckets to a few for each symbol.
    fn shift_for(symbols: &[u32]) -> u32 {
        let greatest = symbols.last().copied().unwrap_or(0);
        let most = symbols.len().saturating_mul(4).max(256);
        (0..24).find(|shift| ((greatest >> shift) as usize) < most).unwrap_or(24)
    }

    /// The number of letters, [`END`] included.
    pub(crate) fn len(&self) -> usize {
        self.symbols.len() + 1
    }

    /// A symbol's letter, if it occurs.
    #[inline(always)]
    pub(crate) fn letter(&self, symbol: impl Symbol) -> Option<Letter> {
        let number: u32 = symbol.into();
        if size_of_val(&symbol) == 1 {
            return Some(self.of_byte[number as usize].into()).filter(|&letter| letter != END);
        }
        let &[start, end] = self.buckets.get((number >> self.shift) as usize..)?.first_chunk()?;
        if self.shift == 0 {
            return (start < end).then_some(end);
        }
        let place = self.symbols[start as usize..end as usize].binary_search(&number).ok()?;
        Some(start + place as u32 + 1)
    }

    /// A letter's symbol. [`END`] gives zero, as a tape has it, and so does a letter that is none.
    #[inline(always)]
    pub(crate) fn symbol<S: Symbol>(&self, letter: Letter) -> S {
        let number = self.symbols.get(letter.wrapping_sub(1) as usize);
        number.and_then(|&number| S::from_number(number)).unwrap_or_default()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.symbols.bytes() + self.buckets.bytes()
    }

    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.table("symbols", &self.symbols);
        contents.table("symbol buckets", &self.buckets);
    }

    pub(crate) fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        let symbols: Table<u32> = loader.table("symbols")?;
        ensure(symbols.len() <= loader.header().symbols, "it has too many distinct symbols")?;
        Ok(Self::of_tables(symbols, loader.table("symbol buckets")?))
    }
}
