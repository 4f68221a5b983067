//! Rebuilding without a pause: Overmars's *global rebuilding*.
//!
//! Removals leave waste behind. Once there is too much, each change also copies a little of the
//! live text to a *successor*, in proportion to the change's own size. The current generation takes
//! every change and answers every query meanwhile, so answers never depend on how far that has
//! come. When the successor has caught up it takes over, and the changes that follow give the old
//! one's memory back, a piece each: unmapping a gigabyte at once would be a pause too.

use std::mem;
use std::ops::{Deref, DerefMut};

use crate::steps::AutomatonSteps;

/// The symbols copied for each symbol that a change adds or removes. Above 1, the copy catches up
/// with additions. At 4, it ends before removals have taken a third of the live text.
const PACE: usize = 4;

/// The bytes that any change gives back, and those that it adds for each of its symbols. A symbol
/// takes far fewer, so the old generation is gone long before the next rebuild is due.
const PIECE: usize = 1 << 20;
const PIECE_PER_SYMBOL: usize = 2 << 10;

/// Freeing one allocation takes about as long as unmapping this many bytes.
pub(crate) const ALLOCATION: usize = 512;

/// A structure that can be rebuilt piece by piece.
pub(crate) trait Generation: Sized {
    /// How far a copy has come.
    type Cursor: Clone + Default;

    /// One like it that holds nothing.
    fn fresh(&self) -> Self;

    /// Whether nothing in it is live.
    fn is_empty(&self) -> bool;

    fn is_wasteful(&self) -> bool;

    /// Copies up to `symbols` more of the live text, and says whether that was all.
    fn copy(&mut self, successor: &mut Self, cursor: &mut Self::Cursor, symbols: usize) -> bool;

    /// Frees memory and takes its bytes off the allowance. Nothing large is left unless that
    /// reaches zero. From the first call on, it can only be measured, given back further or dropped.
    fn give_back(&mut self, allowance: &mut usize);

    fn bytes(&self) -> usize;

    fn steps(&self) -> AutomatonSteps;
}

/// It dereferences to the current generation.
#[derive(Clone)]
pub(crate) struct Generations<G: Generation> {
    current: G,
    other: Other<G>,
    /// Those of the generations that no longer change.
    past_steps: AutomatonSteps,
}

#[derive(Clone)]
enum Other<G: Generation> {
    None,
    Successor(Box<G>, G::Cursor),
    Retired(Box<G>),
}

impl<G: Generation> Generations<G> {
    pub(crate) fn new(first: G) -> Self {
        Self { current: first, other: Other::None, past_steps: AutomatonSteps::default() }
    }

    /// The generation that is being built. A change to what it has copied must be made there too.
    pub(crate) fn successor(&mut self) -> Option<&mut G> {
        match &mut self.other {
            Other::Successor(successor, _) => Some(successor),
            _ => None,
        }
    }

    /// Does the share of rebuilding that falls to a change of so many symbols.
    #[inline]
    pub(crate) fn pay(&mut self, symbols: usize) {
        if !matches!(self.other, Other::None) || self.current.is_wasteful() {
            self.rebuild_for(symbols);
        }
    }

    #[inline(never)]
    fn rebuild_for(&mut self, symbols: usize) {
        if self.current.is_empty() {
            // Memory follows the live text, so what is left is in proportion to this last removal.
            return self.rebuild_at_once();
        }
        if let Other::None = self.other {
            self.other = Other::Successor(Box::new(self.current.fresh()), G::Cursor::default());
        }
        if let Other::Successor(successor, cursor) = &mut self.other
            && self.current.copy(successor, cursor, symbols.saturating_mul(PACE))
            && let Other::Successor(mut other, _) = mem::replace(&mut self.other, Other::None)
        {
            mem::swap(&mut self.current, &mut other);
            self.past_steps = self.past_steps.plus(other.steps());
            self.other = Other::Retired(other);
        }
        if let Other::Retired(retired) = &mut self.other {
            let mut allowance = symbols.saturating_mul(PIECE_PER_SYMBOL).saturating_add(PIECE);
            retired.give_back(&mut allowance);
            if allowance > 0 {
                self.other = Other::None;
            }
        }
    }

    /// Leaves no waste at all, however long that takes.
    pub(crate) fn rebuild_at_once(&mut self) {
        self.past_steps = self.steps();
        self.other = Other::None;
        let mut successor = self.current.fresh();
        self.current.copy(&mut successor, &mut G::Cursor::default(), usize::MAX);
        self.current = successor;
    }

    /// The bytes of the generation that is being built or given back, if there is one.
    pub(crate) fn other_bytes(&self) -> Option<usize> {
        match &self.other {
            Other::None => None,
            Other::Successor(other, _) | Other::Retired(other) => Some(other.bytes()),
        }
    }

    /// Those of all generations.
    pub(crate) fn steps(&self) -> AutomatonSteps {
        let steps = self.past_steps.plus(self.current.steps());
        match &self.other {
            Other::Successor(successor, _) => steps.plus(successor.steps()),
            _ => steps,
        }
    }
}

impl<G: Generation> Deref for Generations<G> {
    type Target = G;

    #[inline(always)]
    fn deref(&self) -> &G {
        &self.current
    }
}

impl<G: Generation> DerefMut for Generations<G> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut G {
        &mut self.current
    }
}
