use std::ops::Range;

use endpos_core::internal::{Contents, Loader, Table, Tape, prefetch};
use endpos_core::{Error, Symbol};

/// Suffixes between two samples, which keeps them at a quarter of a byte for each.
const STRIDE: usize = 32;

/// The first symbols of every `STRIDE`th suffix, packed into one number each.
///
/// A step of a binary search in the array costs two cache misses, one for the entry and one for the
/// text. Searching these numbers instead does most of the steps within the cache.
#[derive(Clone)]
pub(crate) struct Samples {
    keys: Table<u64>,
    /// The least and greatest of the text's symbols.
    least: u32,
    greatest: u32,
    bits: u32,
}

impl Samples {
    pub(crate) fn new<S: Symbol>(tape: &Tape<S>, suffixes: &[u32]) -> Self {
        let (mut least, mut greatest) = (u32::MAX, 0);
        for span in tape.spans() {
            let symbols = tape.slots()[span].iter().copied();
            least = symbols.clone().min().map_or(least, |symbol| least.min(symbol.into()));
            greatest = symbols.max().map_or(greatest, |symbol| greatest.max(symbol.into()));
        }
        let mut samples = Self::between(least, greatest);
        let key = |rank: usize| {
            prefetch(
                tape.slots(),
                suffixes.get(rank + 8 * STRIDE).map_or(0, |&slot| slot as usize),
            );
            samples.keys_of(tape.suffix(suffixes[rank] as usize)).map_or(0, |(low, _)| low)
        };
        samples.keys = (0..suffixes.len()).step_by(STRIDE).map(key).collect();
        samples
    }

    /// No samples yet, for symbols from `least` to `greatest`.
    fn between(least: u32, greatest: u32) -> Self {
        let bits = greatest.saturating_sub(least).max(1).ilog2() + 1;
        Self { keys: Table::new(), least, greatest, bits }
    }

    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number("least symbol", self.least);
        contents.number("greatest symbol", self.greatest);
        contents.table("samples", &self.keys);
    }

    pub(crate) fn load(suffixes: usize, loader: &mut Loader<'_>) -> Result<Self, Error> {
        let empty =
            Self::between(loader.number("least symbol")?, loader.number("greatest symbol")?);
        Ok(Self { keys: loader.table_of_len("samples", suffixes.div_ceil(STRIDE))?, ..empty })
    }

    /// The least and greatest key of a string that starts with `prefix`, unless a symbol in it is
    /// beyond the text's.
    #[inline]
    fn keys_of<S: Symbol>(&self, prefix: &[S]) -> Option<(u64, u64)> {
        let (mut key, mut free) = (0, u64::BITS);
        for &symbol in prefix.iter().take((u64::BITS / self.bits) as usize) {
            let number = Some(symbol.into()).filter(|&number| number <= self.greatest)?;
            free -= self.bits;
            key |= u64::from(number.checked_sub(self.least)?) << free;
        }
        Some((key, key | u64::MAX.checked_shr(u64::BITS - free).unwrap_or(0)))
    }

    /// Ranks among `0..len` that include every suffix that starts with `pattern`, and its place in
    /// the order if there is none.
    #[inline]
    pub(crate) fn narrow_down<S: Symbol>(&self, pattern: &[S], len: usize) -> Range<usize> {
        let Some((low, high)) = self.keys_of(pattern) else { return 0..len };
        let first = self.keys.partition_point(|&key| key < low);
        // The end is mostly near, so gallop to it.
        let (rest, mut reach) = (&self.keys[first..], 1);
        while reach < rest.len() && rest[reach - 1] <= high {
            reach *= 8;
        }
        let end = first + rest[..reach.min(rest.len())].partition_point(|&key| key <= high);
        first.checked_sub(1).map_or(0, |before| before * STRIDE + 1)..len.min(end * STRIDE)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.keys.bytes()
    }
}
