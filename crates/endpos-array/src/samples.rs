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

use std::hint::select_unpredictable;
use std::ops::Range;

use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::{TASK, Table, map_on_threads, prefetch};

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
    /// The symbols in a key.
    key_len: usize,
}

impl Samples {
    pub(crate) fn new<S: Symbol>(tape: &Tape<S>, suffixes: &[u32]) -> Self {
        let (least, greatest) = symbol_bounds(tape);
        // By the rule that a reader of the file will use, so that the two cannot disagree.
        let stride = stride_of(suffixes.len(), suffixes.len().div_ceil(STRIDE)).unwrap_or(STRIDE);
        let empty = Self { stride, ..Self::between(least, greatest) };
        let mut keys = Table::zeroed(suffixes.len().div_ceil(stride));
        let per_task = TASK / STRIDE;
        let tasks = keys.chunks_mut(per_task).zip(suffixes.chunks(per_task * stride));
        map_on_threads(tasks, |(keys, suffixes)| {
            keys.iter_mut().zip(empty.true_keys(tape, suffixes)).for_each(|(key, own)| *key = own);
        });
        Self { keys, ..empty }
    }

    /// The keys that samples of this stride and these bounds must have.
    #[inline]
    fn true_keys<S: Symbol>(&self, tape: &Tape<S>, suffixes: &[u32]) -> impl Iterator<Item = u64> {
        (0..suffixes.len()).step_by(self.stride).map(move |rank| {
            let later = suffixes.get(rank + 8 * self.stride).map_or(0, |&slot| slot as usize);
            prefetch(tape.slots(), later);
            self.keys_of(tape.suffix(suffixes[rank] as usize))[0]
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
        let key_len = (u64::BITS / bits) as usize;
        Self { keys: Table::new(), stride: STRIDE, least, greatest, bits, key_len }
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

    /// The least and greatest key of a string that starts with `prefix`. That counts only up to a
    /// symbol beyond the text's, which no key can hold.
    #[inline(always)]
    fn keys_of<S: Symbol>(&self, prefix: &[S]) -> [u64; 2] {
        let mut key = 0;
        let mut free = u64::BITS;
        for &symbol in prefix.iter().take(self.key_len) {
            let number = symbol.into().wrapping_sub(self.least);
            if number > self.greatest.wrapping_sub(self.least) {
                break;
            }
            free -= self.bits;
            key |= u64::from(number) << free;
        }
        [key, key | u64::MAX.checked_shr(u64::BITS - free).unwrap_or(0)]
    }

    /// Ranks among `0..len` that include every suffix that starts with `pattern`, and its place in
    /// the order if there is none.
    #[inline]
    pub(crate) fn narrow_down<S: Symbol>(&self, pattern: &[S], len: usize) -> Range<usize> {
        let keys = &self.keys[..];
        let [low, high] = self.keys_of(pattern);
        // There is a search for each end of the pattern's samples. They mostly read the same keys.
        let mut samples = 0..0;
        let mut count = keys.len() + 1;
        // A step keeps a quarter, since three keys arrive as soon as one does.
        while count >= 4 {
            let quarter = count / 4;
            let three = |first: usize| (1..4).map(move |i| keys[first + i * quarter - 1]);
            samples.start += quarter * three(samples.start).filter(|&key| key < low).count();
            samples.end += quarter * three(samples.end).filter(|&key| key <= high).count();
            count -= 3 * quarter;
        }
        let rest = |first: usize| keys[first..][..count - 1].iter();
        samples.start += rest(samples.start).filter(|&&key| key < low).count();
        samples.end += rest(samples.end).filter(|&&key| key <= high).count();
        self.ranks(samples, len)
    }

    /// As [`narrow_down`](Self::narrow_down) for each pattern. All take the same number of steps
    /// and none branches, so the processor overlaps their reads by itself.
    pub(crate) fn narrow_each<'a, S: Symbol>(
        &self,
        patterns: impl Iterator<Item = &'a [S]>,
        len: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        let keys = &self.keys[..];
        let mut searches = Vec::from_iter(patterns.map(|pattern| (self.keys_of(pattern), 0..0)));
        let mut count = keys.len() + 1;
        while count > 1 {
            let half = count / 2;
            let middles = &keys[half - 1..];
            for ([low, high], Range { start, end }) in &mut searches {
                *start += select_unpredictable(middles[*start] < *low, half, 0);
                *end += select_unpredictable(middles[*end] <= *high, half, 0);
            }
            count -= half;
        }
        searches.into_iter().map(move |(_, samples)| self.ranks(samples, len))
    }

    /// The ranks that may match if these samples may: all between the sample before them and the
    /// one after.
    #[inline(always)]
    fn ranks(&self, samples: Range<usize>, len: usize) -> Range<usize> {
        let start = samples.start.checked_sub(1).map_or(0, |before| before * self.stride + 1);
        let is_last = samples.end == self.keys.len();
        start..if is_last { len } else { samples.end * self.stride }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.keys.bytes()
    }
}
