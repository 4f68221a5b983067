//! Where prefixes end, known for a sample of them.
//!
//! A step takes a prefix to the one that is a symbol longer. So any prefix's end is found by stepping
//! on until one whose slot is stored, and counting back. Those are every `rate`th slot, and the end
//! of each document.
//!
//! That makes each occurrence cost `rate / 2` steps, which would be too much for the first of a
//! million. So the least and the greatest slot are also stored for each *stretch* of `2 * rate` ranks,
//! and only the two ends of a range are located.

use std::ops::Range;

use endpos_core::Error;
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_core::internal::query::earliest_in_range;
use endpos_core::internal::text::DocumentTable;
use endpos_storage::assert_sound;

use crate::alphabet::END;
use crate::packed::Packed;
use crate::sparse::{Names, Sparse, SparseBuilder};
use crate::wavelet::{WALKERS, Wavelet};

/// How many samples apart the stretches are, and the slots that reading can start from.
pub(crate) const STRETCH: usize = 2;
const SAMPLES: Names = ["greatest sample", "sample ranks", "sample starts", "samples"];

#[derive(Clone)]
pub(crate) struct Positions {
    /// A power of two.
    pub(crate) rate: usize,
    /// The slot of each rank that is sampled, over the rate.
    pub(crate) samples: Sparse,
    /// The whole documents in the order of their ranks.
    ends: Packed,
    /// The rank of the first slot of every `STRETCH * rate`.
    inverse: Packed,
    first: Least,
    /// The same for each slot's distance from the last.
    last: Least,
}

/// Takes the parts of [`Positions`], each in the order of their ranks.
pub(crate) struct PositionsBuilder {
    rate: usize,
    len: usize,
    samples: SparseBuilder,
    ends: Packed,
    end_count: usize,
    inverse: Packed,
    first: Least,
    last: Least,
    stretch_count: usize,
}

impl PositionsBuilder {
    pub(crate) fn new(documents: &DocumentTable, rate: usize) -> Self {
        let len = documents.slot_count();
        let count = documents.document_count();
        let stretches = len.div_ceil(STRETCH * rate);
        Self {
            rate,
            len,
            samples: SparseBuilder::new(len.saturating_sub(1) / rate),
            ends: Packed::zeroed(count, count),
            end_count: 0,
            inverse: Packed::zeroed(stretches, len),
            first: Least::zeroed(stretches, len),
            last: Least::zeroed(stretches, len),
            stretch_count: 0,
        }
    }

    /// About the most bytes that it takes for `len` slots in so many documents.
    pub(crate) fn bytes_for(len: usize, documents: usize, rate: usize) -> usize {
        let bytes = |count: usize, greatest: usize| {
            count.div_ceil(8).saturating_mul(greatest.max(1).ilog2() as usize + 1)
        };
        let samples = len / rate;
        let stretches = samples / STRETCH;
        let parts = [
            samples + len / 32,
            bytes(samples, samples),
            bytes(documents, documents),
            bytes(3 * stretches + 2 * stretches / (FAN - 1), len),
        ];
        parts.into_iter().fold(0, usize::saturating_add)
    }

    /// Adds a prefix whose slot is a multiple of the rate.
    pub(crate) fn add_sample(&mut self, rank: usize, slot: usize) {
        let number = slot >> self.rate.trailing_zeros();
        self.samples.push(rank, number);
        if number.is_multiple_of(STRETCH) {
            self.inverse.set(number / STRETCH, rank);
        }
    }

    /// Adds a prefix that is a whole document.
    pub(crate) fn add_end(&mut self, document: usize) {
        self.ends.set(self.end_count, document);
        self.end_count += 1;
    }

    /// Adds the least and the greatest slot of a stretch.
    pub(crate) fn add_stretch(&mut self, [least, greatest]: [usize; 2]) {
        self.first.tree.set(self.stretch_count, least);
        self.last.tree.set(self.stretch_count, self.len - greatest);
        self.stretch_count += 1;
    }

    pub(crate) fn finish(self) -> Positions {
        let Self { rate, len, samples, ends, inverse, mut first, mut last, .. } = self;
        first.summarise();
        last.summarise();
        Positions { rate, samples: samples.finish(len), ends, inverse, first, last }
    }
}

impl Positions {
    /// The slots between two whose ranks are stored.
    pub(crate) fn stretch(&self) -> usize {
        STRETCH * self.rate
    }

    /// The rank of a slot that is a multiple of the [`stretch`](Self::stretch).
    pub(crate) fn rank_of(&self, slot: usize) -> usize {
        self.inverse.get(slot / self.stretch())
    }

    pub(crate) fn bytes(&self) -> usize {
        let packed = [&self.ends, &self.inverse, &self.first.tree, &self.last.tree];
        self.samples.bytes() + packed.map(Packed::bytes).iter().sum::<usize>()
    }

    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number("sample rate", self.rate as u32);
        self.samples.store(SAMPLES, contents);
        self.ends.store("document ends", contents);
        self.inverse.store("inverse samples", contents);
        self.first.tree.store("first slots", contents);
        self.last.tree.store("last slots", contents);
    }

    pub(crate) fn load(documents: &DocumentTable, loader: &mut Loader<'_>) -> Result<Self, Error> {
        let rate = loader.number::<u32>("sample rate")? as usize;
        ensure(rate.is_power_of_two() && rate <= 1 << 14, "its sample rate is wrong")?;
        let len = documents.slot_count();
        let count = documents.document_count();
        let stretches = len.div_ceil(STRETCH * rate);
        Ok(Self {
            rate,
            samples: Sparse::load(SAMPLES, len, loader)?,
            ends: Packed::load("document ends", count, count, loader)?,
            inverse: Packed::load("inverse samples", stretches, len, loader)?,
            first: Least::load("first slots", stretches, len, loader)?,
            last: Least::load("last slots", stretches, len, loader)?,
        })
    }
}

/// A walk that has come to a sample, and waits for its slot to be fetched.
pub(crate) struct Arrival<T> {
    pub(crate) tag: T,
    /// The sample's place among all.
    pub(crate) sample: usize,
    pub(crate) steps: usize,
}

/// The samples, with what walking to one takes.
#[derive(Clone, Copy)]
pub(crate) struct Locator<'a> {
    pub(crate) positions: &'a Positions,
    pub(crate) wavelet: &'a Wavelet,
    pub(crate) documents: &'a DocumentTable,
}

impl Locator<'_> {
    /// The slot at which a prefix ends.
    pub(crate) fn slot(self, mut rank: usize) -> usize {
        let mut steps = 0;
        loop {
            if let Some(sample) = self.positions.samples.get(rank) {
                return back(sample * self.positions.rate, steps);
            }
            let letter;
            (letter, rank) = self.wavelet.step(rank);
            if letter == END {
                return back(self.end_of(rank), steps);
            }
            steps += 1;
            assert_sound(steps < self.positions.rate);
        }
    }

    pub(crate) fn end_of(self, whole_document: usize) -> usize {
        self.documents.extent(self.positions.ends.get(whole_document)).end
    }

    /// Visits the slots of some prefixes, in any order.
    pub(crate) fn each_slot(self, ranks: Range<usize>, mut visit: impl FnMut(usize)) {
        match ranks.len() {
            1 => visit(self.slot(ranks.start)),
            _ => self.each_tagged(ranks.map(|rank| ((), rank, 0)), |(), slot| visit(slot)),
        }
    }

    /// The same for any ranks, each with a tag that it keeps and the steps that it has taken. Many walk
    /// at once, and when one arrives the next takes its place.
    pub(crate) fn each_tagged<T: Copy + Default>(
        self,
        mut waiting: impl Iterator<Item = (T, usize, usize)>,
        mut visit: impl FnMut(T, usize),
    ) {
        let mut tags = [T::default(); WALKERS];
        let mut has_more = true;
        let Positions { samples, rate, .. } = self.positions;
        let mut ranks = [0; WALKERS];
        let mut steps = [0; WALKERS];
        let mut letters = [END; WALKERS];
        let mut arrivals = Vec::with_capacity(WALKERS);
        let mut count = 0;
        while count > 0 || has_more {
            let stepped = std::mem::take(&mut count);
            for walker in 0..WALKERS {
                let (tag, rank, taken) = if walker >= stepped {
                    let Some(next) = waiting.next() else {
                        has_more = false;
                        break;
                    };
                    next
                } else if letters[walker] == END {
                    visit(tags[walker], back(self.end_of(ranks[walker]), steps[walker]));
                    continue;
                } else {
                    (tags[walker], ranks[walker], steps[walker] + 1)
                };
                assert_sound(taken < *rate);
                match samples.find(rank) {
                    Some(sample) => arrivals.push(Arrival { tag, sample, steps: taken }),
                    None => {
                        tags[count] = tag;
                        ranks[count] = rank;
                        steps[count] = taken;
                        count += 1;
                    }
                }
            }
            self.wavelet.step_all(&mut ranks[..count], &mut letters);
            ranks[..count].iter().for_each(|&rank| samples.prefetch(rank));
            self.report(&mut arrivals, &mut visit);
        }
    }

    /// Visits the slots that some walks have started from, and forgets those walks.
    #[inline(always)]
    pub(crate) fn report<T>(self, arrivals: &mut Vec<Arrival<T>>, mut visit: impl FnMut(T, usize)) {
        let Positions { samples, rate, .. } = self.positions;
        for Arrival { tag, sample, steps } in arrivals.drain(..) {
            visit(tag, back(samples.number(sample) * rate, steps));
        }
    }

    /// The least slot of some prefixes.
    pub(crate) fn first_slot(self, ranks: Range<usize>) -> usize {
        self.least(ranks, &self.positions.first, |slot| slot)
    }

    /// That of each of many ranges. The narrow ones are located whole, and walk together.
    pub(crate) fn first_slot_of_each(self, ranges: &[Range<usize>]) -> Vec<usize> {
        let is_narrow = |ranks: &Range<usize>| ranks.len() < self.positions.stretch();
        let if_wide = |ranks: &Range<usize>| {
            if is_narrow(ranks) { usize::MAX } else { self.first_slot(ranks.clone()) }
        };
        let mut firsts = Vec::from_iter(ranges.iter().map(if_wide));
        let narrow = ranges.iter().enumerate().filter(|(_, ranks)| is_narrow(ranks));
        let tagged = narrow.map(|(range, ranks)| (range, ranks.clone()));
        self.each_in_convoys(tagged, |range, slot| firsts[range] = firsts[range].min(slot));
        firsts
    }

    /// The least `limit` slots of some prefixes, in order.
    pub(crate) fn first_slots(self, ranks: Range<usize>, limit: usize) -> Vec<usize> {
        let stretch = self.positions.stretch();
        let least = |own: Range<usize>| {
            self.positions.first.of(own.start / stretch..own.end.div_ceil(stretch))
        };
        earliest_in_range(ranks, stretch, limit, least, |own, add| self.each_slot(own, add))
    }

    /// The greatest slot of some prefixes.
    pub(crate) fn last_slot(self, ranks: Range<usize>) -> usize {
        let from_last = |slot| back(self.documents.slot_count(), slot);
        from_last(self.least(ranks, &self.positions.last, from_last))
    }

    fn least(self, ranks: Range<usize>, stored: &Least, key: impl Fn(usize) -> usize) -> usize {
        let stretch = self.positions.stretch();
        let head = ranks.start..ranks.start.next_multiple_of(stretch).min(ranks.end);
        let tail = (ranks.end - ranks.end % stretch).max(head.end)..ranks.end;
        let mut best = stored.of(head.end / stretch..tail.start / stretch);
        for part in [head, tail] {
            // In a wide range, the stretch that an end lies in seldom has anything better.
            if !part.is_empty()
                && (best == usize::MAX || stored.tree.get(part.start / stretch) < best)
            {
                self.each_slot(part, |slot| best = best.min(key(slot)));
            }
        }
        best
    }
}

/// A subtraction that only damaged tables could take below zero.
#[inline(always)]
pub(crate) fn back(slot: usize, steps: usize) -> usize {
    assert_sound(slot >= steps);
    slot - steps
}

/// Numbers, then the least of each 16 of them, and so on up, for range minima.
#[derive(Clone)]
struct Least {
    tree: Packed,
    len: usize,
}

const FAN: usize = 16;

impl Least {
    /// The sizes of the levels over `len` numbers.
    fn levels(len: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(len), |&len| (len > FAN).then(|| len.div_ceil(FAN)))
    }

    fn zeroed(len: usize, greatest: usize) -> Self {
        Self { tree: Packed::zeroed(Self::levels(len).sum(), greatest), len }
    }

    /// Fills in the levels above the numbers.
    fn summarise(&mut self) {
        let mut level = 0..self.len;
        while level.len() > FAN {
            for (above, start) in (level.end..).zip(level.clone().step_by(FAN)) {
                let few = (start..level.end.min(start + FAN)).map(|at| self.tree.get(at));
                self.tree.set(above, few.fold(usize::MAX, usize::min));
            }
            level = level.end..level.end + level.len().div_ceil(FAN);
        }
    }

    fn load(
        name: &str,
        len: usize,
        greatest: usize,
        loader: &mut Loader<'_>,
    ) -> Result<Self, Error> {
        Ok(Self { tree: Packed::load(name, Self::levels(len).sum(), greatest, loader)?, len })
    }

    /// The least of some numbers, or `usize::MAX` of none.
    fn of(&self, mut range: Range<usize>) -> usize {
        assert_sound(range.end <= self.len);
        let mut level = 0..self.len;
        let mut best = usize::MAX;
        loop {
            let scan = |best, part: Range<usize>| {
                part.map(|at| self.tree.get(level.start + at)).fold(best, usize::min)
            };
            let whole = range.start.div_ceil(FAN)..range.end / FAN;
            if whole.is_empty() || level.len() <= FAN {
                return scan(best, range);
            }
            best = scan(best, range.start..whole.start * FAN);
            best = scan(best, whole.end * FAN..range.end);
            level = level.end..level.end + level.len().div_ceil(FAN);
            range = whole;
        }
    }
}
