use std::ops::Range;

use endpos_core::internal::file::{Contents, Loader};
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, prefetch};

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

/// A search among the samples for those from `low` to `high`. The first is one of `count` from
/// `first` on, or the one after them.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    low: u64,
    high: u64,
    first: usize,
    count: usize,
}

impl Probe {
    /// Whether the keys that it reads next are so often read that they are in the cache.
    pub(crate) fn is_near_the_top(&self, samples: &Samples) -> bool {
        self.count > samples.keys.len() >> 10
    }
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
        let Some(mut probe) = self.probe(pattern) else { return 0..len };
        while self.quarter(&mut probe) {}
        self.ranks(probe, len)
    }

    /// Begins to look for a pattern among the samples, unless they cannot tell where it is.
    #[inline]
    pub(crate) fn probe<S: Symbol>(&self, pattern: &[S]) -> Option<Probe> {
        let (low, high) = self.keys_of(pattern)?;
        Some(Probe { low, high, first: 0, count: self.keys.len() })
    }

    /// Keeps a quarter of the samples that are left and prefetches for the next step, or says that
    /// they are too few for that. The three keys that it reads arrive together.
    #[inline(always)]
    pub(crate) fn quarter(&self, probe: &mut Probe) -> bool {
        let Probe { low, first, count, .. } = *probe;
        if count < 4 {
            return false;
        }
        let passed = (1..4).filter(|i| self.keys[first + i * (count / 4)] < low).count();
        probe.first += passed * (count / 4);
        probe.count -= 3 * (count / 4);
        (1..4).for_each(|i| prefetch(&self.keys, probe.first + i * (probe.count / 4)));
        true
    }

    /// Finishes a probe as [`narrow_down`](Self::narrow_down) does.
    #[inline]
    pub(crate) fn ranks(
        &self,
        Probe { low, high, first, count }: Probe,
        len: usize,
    ) -> Range<usize> {
        let first = first + self.keys[first..][..count].iter().filter(|&&key| key < low).count();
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
