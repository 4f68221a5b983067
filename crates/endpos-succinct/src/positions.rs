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
use endpos_core::internal::text::DocumentTable;
use endpos_storage::assert_sound;

use crate::alphabet::END;
use crate::packed::Packed;
use crate::sparse::{Names, Sparse};
use crate::wavelet::{WALKERS, Wavelet};

/// How many samples apart the stretches are, and the slots that reading can start from.
pub(crate) const STRETCH: usize = 2;
const SAMPLES: Names = ["greatest sample", "sample ranks", "sample starts", "samples"];

#[derive(Clone)]
pub(crate) struct Positions {
    /// A power of two.
    pub(crate) rate: usize,
    /// The slot of each rank that is sampled, over the rate.
    samples: Sparse,
    /// The whole documents in the order of their ranks.
    ends: Packed,
    /// The rank of the first slot of every `STRETCH * rate`.
    inverse: Packed,
    first: Least,
    /// The same for each slot's distance from the last.
    last: Least,
}

impl Positions {
    /// From the sampled ranks with their slots, the whole documents, and the least and greatest slot
    /// of each stretch, all by rank.
    pub(crate) fn new(
        documents: &DocumentTable,
        rate: usize,
        samples: impl Iterator<Item = (usize, usize)> + Clone,
        ends: impl Iterator<Item = usize>,
        extremes: impl Iterator<Item = [usize; 2]> + Clone,
    ) -> Self {
        let len = documents.slot_count();
        let count = documents.document_count();
        let stretch = STRETCH * rate;
        let mut inverse = Packed::zeroed(len.div_ceil(stretch), len);
        for (rank, slot) in samples.clone().filter(|(_, slot)| slot % stretch == 0) {
            inverse.set(slot / stretch, rank);
        }
        Self {
            rate,
            samples: Sparse::new(len, samples.map(|(rank, slot)| (rank, slot / rate))),
            ends: Packed::new(count, count, ends),
            inverse,
            first: Least::new(extremes.clone().map(|[least, _]| least).collect(), len),
            last: Least::new(extremes.map(|[_, greatest]| len - greatest).collect(), len),
        }
    }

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

    fn end_of(self, whole_document: usize) -> usize {
        self.documents.extent(self.positions.ends.get(whole_document)).end
    }

    /// Visits the slots of some prefixes, in any order. Many walk at once, and when one arrives the
    /// next takes its place.
    pub(crate) fn each_slot(self, mut waiting: Range<usize>, mut visit: impl FnMut(usize)) {
        if waiting.len() == 1 {
            return visit(self.slot(waiting.start));
        }
        let Positions { samples, rate, .. } = self.positions;
        let mut ranks = [0; WALKERS];
        let mut steps = [0; WALKERS];
        let mut letters = [END; WALKERS];
        let mut count = 0;
        while count > 0 || !waiting.is_empty() {
            let stepped = std::mem::take(&mut count);
            for walker in 0..WALKERS {
                let (rank, taken) = if walker >= stepped {
                    let Some(rank) = waiting.next() else { break };
                    (rank, 0)
                } else if letters[walker] == END {
                    visit(back(self.end_of(ranks[walker]), steps[walker]));
                    continue;
                } else {
                    (ranks[walker], steps[walker] + 1)
                };
                assert_sound(taken < *rate);
                match samples.get(rank) {
                    Some(sample) => visit(back(sample * rate, taken)),
                    None => {
                        ranks[count] = rank;
                        steps[count] = taken;
                        count += 1;
                    }
                }
            }
            self.wavelet.step_all(&mut ranks[..count], &mut letters);
            ranks[..count].iter().for_each(|&rank| samples.prefetch(rank));
        }
    }

    /// The least slot of some prefixes.
    pub(crate) fn first_slot(self, ranks: Range<usize>) -> usize {
        self.least(ranks, &self.positions.first, |slot| slot)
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
    fn new(mut tree: Vec<usize>, greatest: usize) -> Self {
        let len = tree.len();
        let mut level = 0..len;
        while level.len() > FAN {
            let above = tree[level.clone()].chunks(FAN).filter_map(|few| few.iter().copied().min());
            tree.extend(above.collect::<Vec<_>>());
            level = level.end..tree.len();
        }
        Self { tree: Packed::new(tree.len(), greatest, tree.into_iter()), len }
    }

    fn load(
        name: &str,
        len: usize,
        greatest: usize,
        loader: &mut Loader<'_>,
    ) -> Result<Self, Error> {
        let levels =
            std::iter::successors(Some(len), |&len| (len > FAN).then(|| len.div_ceil(FAN)));
        Ok(Self { tree: Packed::load(name, levels.sum(), greatest, loader)?, len })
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
