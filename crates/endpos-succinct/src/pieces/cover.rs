//! A *difference cover*: a few remainders, such that every remainder is the difference of two.
//!
//! Modulo 8, the remainders 0, 1, 3 and 4 are one. Call the slots with those the *sample*. Then any
//! two slots reach the sample together by going back fewer than 8 steps: 15 and 21 differ by 6, as
//! 3 and 1 do, and 4 steps take them to 11 and 17. So two prefixes that share their last 8 symbols
//! are in the order of two sampled ones, however long their match goes on.

use endpos_storage::narrow;

const MAX_PERIOD: usize = 256;

/// The gaps between the marks of a Wichmann ruler, which measures every length up to 134. Modulo
/// 256 that gives every difference, with 20 marks.
const GAPS: &[u8] = &[1, 1, 3, 5, 5, 11, 11, 11, 11, 11, 11, 11, 11, 11, 6, 6, 6, 1, 1];
const TINY_GAPS: &[u8] = &[1, 2, 1];

pub(super) struct Cover {
    /// A power of two.
    pub(super) period: usize,
    /// The remainders, in order.
    pub(super) marks: Vec<u8>,
    /// For each remainder, how many marks are below it.
    places: [u8; MAX_PERIOD],
    /// For each difference, a mark that another follows by so much.
    lower_marks: [u8; MAX_PERIOD],
}

impl Cover {
    /// The usual cover, or one that the short texts of tests can be longer than.
    pub(super) fn new(is_tiny: bool) -> Self {
        let (period, gaps) = if is_tiny { (8, TINY_GAPS) } else { (MAX_PERIOD, GAPS) };
        let mut marks = vec![0];
        gaps.iter().for_each(|gap| marks.push(marks[marks.len() - 1] + gap));
        let mut lower_marks = [0; MAX_PERIOD];
        for &lower in &marks {
            for &upper in &marks {
                lower_marks[usize::from(upper.wrapping_sub(lower)) % period] = lower;
            }
        }
        let below = |remainder| marks.partition_point(|&mark| usize::from(mark) < remainder) as u8;
        Self { period, places: std::array::from_fn(below), marks, lower_marks }
    }

    /// How far both slots must go back to be in the sample. It is less than the period.
    #[inline(always)]
    pub(super) fn steps_back(&self, a: usize, b: usize) -> usize {
        let mark = self.lower_marks[self.remainder(b.wrapping_sub(a))];
        self.remainder(a.wrapping_sub(mark.into()))
    }

    #[inline(always)]
    fn remainder(&self, slot: usize) -> usize {
        (slot & (self.period - 1)) % MAX_PERIOD
    }

    /// How many slots of the sample are before this one. For one in the sample that is its *number*.
    #[inline(always)]
    pub(super) fn number(&self, slot: usize) -> usize {
        let periods = slot >> self.period.trailing_zeros();
        periods * self.marks.len() + usize::from(self.places[self.remainder(slot)])
    }

    #[inline(always)]
    pub(super) fn slot(&self, number: u32) -> usize {
        let marks = narrow(self.marks.len());
        (number / marks) as usize * self.period + usize::from(self.marks[(number % marks) as usize])
    }
}

#[test]
fn any_two_slots_meet_in_the_sample() {
    for cover in [Cover::new(true), Cover::new(false)] {
        for (a, b) in (256..512).flat_map(|a| (256..512).map(move |b| (a, b))) {
            let steps = cover.steps_back(a, b);
            for slot in [a - steps, b - steps] {
                assert_eq!(cover.slot(narrow(cover.number(slot))), slot);
            }
        }
    }
}
