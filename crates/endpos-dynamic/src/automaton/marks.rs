//! The occurrences of each state, as marks in the Euler tour of the link tree.
//!
//! Every prefix of a live document leaves an [`End`](Kind::End) mark in its own state. The end
//! positions of a state are those of its subtree, so they are the marks between its brackets. Once
//! a symbol follows the prefix, a [`Followed`](Kind::Followed) mark joins the first: drafting can
//! then find a continuation without trying each transition.
//!
//! A mark carries a *time*, which numbers the prefixes of all documents in the order of their
//! arrival. The link tree of the one document `abb`, with each state named by its longest string:
//!
//! ```text
//! ε            End 0, Followed 1
//! ├─ a         End 1, Followed 2
//! └─ b
//!    ├─ ab     End 2, Followed 3
//!    └─ abb    End 3
//! ```
//!
//! The subtree of `b` has two `End` marks, so `b` occurs twice. It has one `Followed` mark, so one
//! of those occurrences goes on, with the symbol that was pushed at time 3.

use crate::explicit::State;
use crate::tour::{Item, Kind, Sequence, Side, Sum, Weights};

/// The number of some marks, and the range of their times.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    count: u32,
    earliest: u32,
    latest: u32,
}

impl Tally {
    const NONE: Self = Self { count: 0, earliest: u32::MAX, latest: 0 };

    #[inline(always)]
    pub(super) fn count(self) -> usize {
        self.count as usize
    }

    #[inline(always)]
    pub(super) fn earliest(self) -> Option<usize> {
        (self.count > 0).then_some(self.earliest as usize)
    }

    #[inline(always)]
    pub(super) fn latest(self) -> Option<usize> {
        (self.count > 0).then_some(self.latest as usize)
    }

    /// The tally of an item that counts only if it is of this kind. Kinds follow no pattern, so
    /// this does not branch.
    #[inline(always)]
    fn of(item: Item, kind: Kind) -> Self {
        let count = u32::from(item.kind() == kind);
        // All ones if the item counts. If not, the masks turn its time into those of `NONE`.
        let mask = count.wrapping_neg();
        Self { count, earliest: item.number() | !mask, latest: item.number() & mask }
    }

    #[inline(always)]
    fn with(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            earliest: self.earliest.min(other.earliest),
            latest: self.latest.max(other.latest),
        }
    }

    /// The tally without a part of its marks. `None` if the part has the earliest or the latest
    /// time: a minimum or maximum cannot be undone, so the caller must add up what is left.
    fn without(self, part: Self) -> Option<Self> {
        let inside = self.earliest < part.earliest && part.latest < self.latest;
        (part.count == 0 || inside).then_some(Self { count: self.count - part.count, ..self })
    }
}

/// The marks in a range of the tour, by kind.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    pub(super) ends: Tally,
    pub(super) followed: Tally,
}

impl Sum for Marks {
    const ZERO: Self = Self { ends: Tally::NONE, followed: Tally::NONE };

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        Self { ends: self.ends.with(next.ends), followed: self.followed.with(next.followed) }
    }
}

#[derive(Clone)]
pub(super) struct ByTime;

impl Weights for ByTime {
    type Sum = Marks;

    #[inline(always)]
    fn of(&self, item: Item) -> Marks {
        Marks { ends: Tally::of(item, Kind::End), followed: Tally::of(item, Kind::Followed) }
    }
}

impl Sequence<ByTime> {
    #[inline]
    pub(super) fn mark(&mut self, state: State, kind: Kind, time: usize) {
        let mark = Item::new(kind, time);
        self.insert(Side::After, Item::open(state), [mark]);
        self.revise(mark, |sum| Some(sum.then(ByTime.of(mark))));
    }

    pub(super) fn unmark(&mut self, marks: &[Item]) {
        for (index, &mark) in marks.iter().enumerate() {
            self.prefetch_ahead(&marks[index..], |&mark| mark);
            let Marks { ends, followed } = ByTime.of(mark);
            self.remove(mark);
            self.revise(mark, |sum| {
                let ends = sum.ends.without(ends)?;
                Some(Marks { ends, followed: sum.followed.without(followed)? })
            });
        }
    }

    /// How often a state's strings occur in the live documents.
    pub(super) fn count(&self, state: State) -> usize {
        self.subtree(state).ends.count()
    }

    pub(super) fn marks(&self, state: State) -> Marks {
        self.subtree(state)
    }

    /// Each transition with its target's [`count`](Self::count). There may be thousands, each in
    /// another leaf, so the later ones are fetched meanwhile.
    pub(super) fn counts<S: Copy>(
        &self,
        transitions: Vec<(S, State)>,
    ) -> impl Iterator<Item = (S, State, usize)> {
        (0..transitions.len()).map(move |index| {
            self.prefetch_ahead(&transitions[index..], |&(_, target)| Item::open(target));
            let (symbol, target) = transitions[index];
            (symbol, target, self.count(target))
        })
    }
}
