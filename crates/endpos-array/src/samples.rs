//! Samples of the sorted suffixes, which take a search most of the way without reading the text.
//!
//! A step of a binary search in the array costs two cache misses, one for the entry and one for the
//! text. So the first symbols of the suffix at every `stride`th rank are packed into a number, its
//! *key*, from the top bit down. Keys then compare as their suffixes do, apart from ties, and they
//! are few enough to stay in the cache.
//!
//! In a text of `a`, `b`, `c` and `d`, a symbol takes two bits, and a key holds 32 symbols. The
//! suffixes that start with `cb` have keys from `10 01 00…0` to `10 01 11…1`. If samples 5 and 6
//! are in that range and the stride is 32, those suffixes lie strictly between samples 4 and 7: at
//! ranks `129..224`.
//!
//! Keys only ever narrow the ranks. A short suffix is padded as if with the least symbol, so a key
//! in the range proves no match, and the search compares what is left with the text.

use std::ops::Range;

use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, prefetch};

/// The ranks from one sample to the next in a new array, which keeps the samples at a quarter of a
/// byte for each suffix. A file may have another stride.
const STRIDE: usize = 32;

/// The stride at which so many suffixes have so many samples, if there is one.
///
/// A file does not state its stride. In a short array several strides give the same count, so the
/// format settles it: the least power of two among them, or else the least.
fn stride_of(suffixes: usize, samples: usize) -> Option<usize> {
    if samples == 0 {
        // Without samples, no search uses the stride.
        return Some(STRIDE);
    }
    let least = suffixes.div_ceil(samples).max(1);
    [least.next_power_of_two(), least].into_iter().find(|&s| suffixes.div_ceil(s) == samples)
}

/// The least and the greatest of a text's symbols.
fn symbol_bounds<S: Symbol>(tape: &Tape<S>) -> (u32, u32) {
    let mut least = u32::MAX;
    let mut greatest = 0;
    for extent in tape.extents() {
        let symbols = tape.slots()[extent].iter().copied();
        least = symbols.clone().min().map_or(least, |symbol| least.min(symbol.into()));
        greatest = symbols.max().map_or(greatest, |symbol| greatest.max(symbol.into()));
    }
    (least, greatest)
}

/// The key of the suffix at every `stride`th rank. There may be none at all.
#[derive(Clone)]
pub(crate) struct Samples {
    keys: Table<u64>,
    stride: usize,
    /// The least and greatest of the text's symbols.
    least: u32,
    greatest: u32,
    /// The bits that a symbol takes in a key.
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
        let (least, greatest) = symbol_bounds(tape);
        // By the rule that a reader of the file will use, so that the two cannot disagree.
        let stride = stride_of(suffixes.len(), suffixes.len().div_ceil(STRIDE)).unwrap_or(STRIDE);
        let empty = Self { stride, ..Self::between(least, greatest) };
        Self { keys: empty.true_keys(tape, suffixes).collect(), ..empty }
    }

    /// The keys that samples of this stride and these bounds must have.
    #[inline]
    fn true_keys<S: Symbol>(&self, tape: &Tape<S>, suffixes: &[u32]) -> impl Iterator<Item = u64> {
        (0..suffixes.len()).step_by(self.stride).map(move |rank| {
            let later = suffixes.get(rank + 8 * self.stride).map_or(0, |&slot| slot as usize);
            prefetch(tape.slots(), later);
            self.keys_of(tape.suffix(suffixes[rank] as usize)).map_or(0, |(low, _)| low)
        })
    }

    /// Checks that the samples are true, at whatever stride they were taken. The suffixes must be
    /// known to be right.
    pub(crate) fn check<S: Symbol>(&self, tape: &Tape<S>, suffixes: &[u32]) -> Result<(), Error> {
        let bounds = (self.least, self.greatest);
        ensure(bounds == symbol_bounds(tape), "its least or greatest symbol contradicts the text")?;
        let mut pairs = self.keys.iter().zip(self.true_keys(tape, suffixes));
        ensure(pairs.all(|(&key, right)| key == right), "table `samples` contradicts the text")
    }

    /// No samples yet, for symbols from `least` to `greatest`.
    fn between(least: u32, greatest: u32) -> Self {
        let bits = greatest.saturating_sub(least).max(1).ilog2() + 1;
        Self { keys: Table::new(), stride: STRIDE, least, greatest, bits }
    }

    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number("least symbol", self.least);
        contents.number("greatest symbol", self.greatest);
        contents.table("samples", &self.keys);
    }

    pub(crate) fn load(suffixes: usize, loader: &mut Loader<'_>) -> Result<Self, Error> {
        let empty =
            Self::between(loader.number("least symbol")?, loader.number("greatest symbol")?);
        let keys: Table<u64> = loader.table("samples")?;
        let stride = stride_of(suffixes, keys.len());
        ensure(stride.is_some(), "table `samples` has the wrong length")?;
        Ok(Self { keys, stride: stride.unwrap_or(STRIDE), ..empty })
    }

    /// The least and greatest key of a string that starts with `prefix`, unless a symbol in it is
    /// beyond the text's.
    #[inline]
    fn keys_of<S: Symbol>(&self, prefix: &[S]) -> Option<(u64, u64)> {
        let mut key = 0;
        let mut free = u64::BITS;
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
        (!self.keys.is_empty()).then_some(Probe { low, high, first: 0, count: self.keys.len() })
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
        let rest = &self.keys[first..];
        let mut reach = 1;
        while reach < rest.len() && rest[reach - 1] <= high {
            reach *= 8;
        }
        let end = first + rest[..reach.min(rest.len())].partition_point(|&key| key <= high);
        // Samples `first - 1` and `end` are known not to match, but any suffix between them may.
        let start = first.checked_sub(1).map_or(0, |before| before * self.stride + 1);
        start..len.min(end * self.stride)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.keys.bytes()
    }
}
