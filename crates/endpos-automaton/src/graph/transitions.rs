//! The transitions of the clones.
//!
//! Most clones have so few that they fit in the clone's own record: 4 of bytes, 3 of `u16`, 2 of
//! wider symbols. A larger set *spills* into a block of cache lines, each a row of 12, 10 or 8
//! transitions, and a symbol's hash picks its line. So a lookup costs at most one more cache miss,
//! nearly always, whether the state has 5 transitions or 50,000.

use std::hint::select_unpredictable;
use std::marker::PhantomData;
use std::ops::Range;

use bitvec::slice::BitSlice;
use bytemuck::{Pod, Zeroable};
use endpos_core::internal::file::{Contents, Loader};
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, assert_sound, narrow, prefetch};

use super::row::Row;
use super::state::{CloneId, State};

type Inline<S> = Row<S, 5>;
type Pooled<S> = Row<S, 16>;

/// One state's transitions: a row of them, or the [`Block`] that they spilled into.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct TransitionSet([u32; 5]);

/// The last word of a spilled set, where a row would have a target.
const SPILLED: u32 = u32::MAX;

impl TransitionSet {
    pub(crate) const EMPTY: Self = Self([0; 5]);

    #[inline(always)]
    pub(crate) fn single<S: Symbol>(symbol: S, target: State) -> Self {
        let mut set = Self::EMPTY;
        Inline::push(&mut set.0, symbol, target);
        set
    }

    /// Follows its block, if it has one, to so many lines later.
    #[inline]
    pub(super) fn shift_block(&mut self, lines: u32) {
        if let Some(block) = self.block() {
            *self = Block { first: block.first + lines, ..block }.set();
        }
    }

    #[inline(always)]
    fn block(&self) -> Option<Block> {
        let [first, lines, len, _, mark] = self.0;
        (mark == SPILLED).then_some(Block { first, lines, len })
    }
}

/// A hash table of a power of two of lines.
#[derive(Clone, Copy)]
struct Block {
    first: u32,
    lines: u32,
    /// The number of transitions.
    len: u32,
}

impl Block {
    #[inline(always)]
    fn set(self) -> TransitionSet {
        TransitionSet([self.first, self.lines, self.len, 0, SPILLED])
    }

    fn range(self) -> Range<usize> {
        self.first as usize..(self.first as usize).saturating_add(self.lines as usize)
    }

    /// The `attempt`th line in which to look for a symbol. The stride is odd, so the attempts
    /// visit every line; it differs between symbols, so full lines do not form runs.
    #[inline(always)]
    fn probe(self, symbol: impl Symbol, attempt: u32) -> usize {
        let hash = u64::from(symbol.into()).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let home = ((hash >> 32) * u64::from(self.lines)) >> 32;
        let stride = (hash >> 24) | 1;
        let line = home.wrapping_add(stride.wrapping_mul(attempt.into()));
        // A prefetch may pass any words for a block, so the sum can exceed a `usize` of 32 bits.
        (u64::from(self.first) + (line & u64::from(self.lines.wrapping_sub(1)))) as usize
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Line([u32; 16]);

/// The lines of all blocks. Every operation on a [`TransitionSet`] goes through its pool.
#[derive(Clone, Default)]
pub(crate) struct Pool<S> {
    lines: Table<Line>,
    /// The first lines of outgrown blocks, by the logarithm of their size.
    free: [Vec<u32>; 32],
    symbol: PhantomData<S>,
}

impl<S: Symbol> Pool<S> {
    /// The target of `symbol`.
    #[inline(always)]
    pub(crate) fn get(&self, set: &TransitionSet, symbol: S) -> Option<State> {
        match set.block() {
            None => Inline::get(&set.0, symbol),
            Some(block) => self.search(block, symbol).1,
        }
    }

    /// Changes the target of a transition that the set has.
    #[inline(always)]
    pub(crate) fn redirect(&mut self, set: &mut TransitionSet, symbol: S, target: State) {
        match set.block() {
            None => Inline::redirect(&mut set.0, symbol, target),
            Some(block) => {
                let (line, _) = self.search(block, symbol);
                Pooled::redirect(&mut self.lines[line].0, symbol, target);
            }
        }
    }

    /// Adds a transition on a symbol that the set lacks.
    #[inline(always)]
    pub(crate) fn insert(&mut self, set: &mut TransitionSet, symbol: S, target: State) {
        if !Inline::<S>::is_full(&set.0) {
            return Inline::push(&mut set.0, symbol, target);
        }
        let mut block = match set.block() {
            Some(block) if (block.len as usize) < Self::capacity(block.lines) => block,
            _ => self.enlarge(set),
        };
        self.place(&mut block, symbol, target);
        *set = block.set();
    }

    /// A set of these transitions, whose symbols differ. The targets are states, or their words.
    #[inline(always)]
    pub(super) fn collect(&mut self, transitions: &[(S, impl Copy + Into<u32>)]) -> TransitionSet {
        if transitions.len() <= Inline::<S>::CAPACITY {
            return TransitionSet(Inline::of(transitions));
        }
        if transitions.len() <= Pooled::<S>::CAPACITY && self.free[0].is_empty() {
            let first = narrow(self.lines.len());
            let len = narrow(transitions.len());
            self.lines.push(Line(Pooled::of(transitions)));
            return Block { first, lines: 1, len }.set();
        }
        let mut lines = 1;
        while Self::capacity(lines) < transitions.len() {
            lines *= 2;
        }
        let mut block = self.allocate(lines);
        for &(symbol, target) in transitions {
            self.place(&mut block, symbol, State::of_word(target.into()));
        }
        block.set()
    }

    /// Takes over another pool's lines, and says by how many their blocks have moved.
    pub(super) fn append(&mut self, other: Self) -> u32 {
        let shift = narrow(self.lines.len());
        match shift {
            0 => self.lines = other.lines,
            _ => self.lines.append(other.lines, |line| line),
        }
        shift
    }

    /// A set with the same transitions, that can change on its own.
    #[inline(always)]
    pub(crate) fn copy(&mut self, set: &TransitionSet) -> TransitionSet {
        let Some(block) = set.block() else {
            return *set;
        };
        let first = self.allocate(block.lines).first;
        self.lines.copy_within(block.range(), first as usize);
        Block { first, ..block }.set()
    }

    /// Every transition, in no particular order.
    #[inline]
    pub(crate) fn for_each(&self, set: &TransitionSet, mut visit: impl FnMut(S, State)) {
        let mut visit = |(symbol, target)| visit(symbol, target);
        match set.block() {
            None => Inline::iter(&set.0).for_each(visit),
            Some(block) => {
                for line in &self.lines[block.range()] {
                    Pooled::iter(&line.0).for_each(&mut visit);
                }
            }
        }
    }

    /// The number of transitions.
    #[inline]
    pub(crate) fn len(set: &TransitionSet) -> usize {
        (set.block()).map_or_else(|| Inline::<S>::len(&set.0), |block| block.len as usize)
    }

    /// Starts to load the line of `symbol` if the set has spilled, and says whether it has.
    #[inline(always)]
    pub(crate) fn prefetch(&self, set: &TransitionSet, symbol: S) -> bool {
        (set.block()).inspect(|block| prefetch(&self.lines, block.probe(symbol, 0))).is_some()
    }

    /// The same without a branch: a set that has not spilled asks for the first line.
    #[inline(always)]
    pub(super) fn prefetch_anyway(&self, set: &TransitionSet, symbol: S) {
        let [first, lines, len, _, mark] = set.0;
        let line = Block { first, lines, len }.probe(symbol, 0);
        prefetch(&self.lines, select_unpredictable(mark == SPILLED, line, 0));
    }

    /// The clone that `symbol` leads to if the set has that inline, without a branch. Otherwise it
    /// is some number, which is good only for a prefetch.
    #[inline(always)]
    pub(super) fn guess(set: &TransitionSet, symbol: S) -> CloneId {
        CloneId::new(Inline::guess(&set.0, symbol).indices().0)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.lines.bytes()
    }

    pub(super) fn give_back(&mut self, allowance: &mut usize) {
        self.lines.give_back(allowance);
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.lines.shrink_to_fit();
    }

    /// The line that has `symbol` and its target, or else the line where it belongs.
    #[inline(always)]
    fn search(&self, block: Block, symbol: S) -> (usize, Option<State>) {
        let mut attempt = 0;
        loop {
            let line = block.probe(symbol, attempt);
            let words = &self.lines[line].0;
            let target = Pooled::get(words, symbol);
            attempt += 1;
            if target.is_some() || !Pooled::<S>::is_full(words) || attempt >= block.lines {
                return (line, target);
            }
            assert_sound((attempt as usize) < self.lines.len());
        }
    }

    /// A single line may fill up. Large blocks stop at 2/3, so that few searches need a second.
    #[inline(always)]
    fn capacity(lines: u32) -> usize {
        Pooled::<S>::CAPACITY * (2 * lines as usize + 1) / 3
    }

    #[inline(always)]
    fn place(&mut self, block: &mut Block, symbol: S, target: State) {
        let mut lines = (0..block.lines).map(|attempt| block.probe(symbol, attempt));
        let line = lines.find(|&line| !Pooled::<S>::is_full(&self.lines[line].0));
        let line = line.expect("the block has room");
        Pooled::push(&mut self.lines[line].0, symbol, target);
        block.len += 1;
    }

    /// Moves a full set's transitions to a block of one line, or of twice as many as it had.
    #[inline(never)]
    fn enlarge(&mut self, set: &TransitionSet) -> Block {
        let Some(old) = set.block() else {
            let mut new = self.allocate(1);
            Inline::iter(&set.0).for_each(|(symbol, target)| self.place(&mut new, symbol, target));
            return new;
        };
        let mut new = self.allocate(2 * old.lines);
        for line in old.range() {
            let words = std::mem::take(&mut self.lines[line].0);
            Pooled::iter(&words).for_each(|(symbol, target)| self.place(&mut new, symbol, target));
        }
        self.free[old.lines.ilog2() as usize].push(old.first);
        new
    }

    /// An empty block.
    fn allocate(&mut self, lines: u32) -> Block {
        let first = self.free[lines.ilog2() as usize].pop().unwrap_or_else(|| {
            let first = self.lines.len();
            self.lines.resize(first + lines as usize, Line::zeroed());
            narrow(first)
        });
        Block { first, lines, len: 0 }
    }
}

/// The pool in an index file. Outgrown blocks are saved as zeros, and are not used again.
impl<S: Symbol> Pool<S> {
    pub(super) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.table("lines", &self.lines);
    }

    pub(super) fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        Ok(Self { lines: loader.table("lines")?, ..Self::default() })
    }

    pub(super) fn detach(&mut self) {
        self.lines.detach();
    }

    pub(super) fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// Whether a set is well formed and its targets exist. Its lines must not be `taken` yet, and
    /// are afterwards.
    pub(super) fn is_sound(
        &self,
        set: &TransitionSet,
        taken: &mut BitSlice,
        exists: impl Fn(State) -> bool,
    ) -> bool {
        let are_rows_sound = set.block().map_or(Inline::<S>::is_sound(&set.0), |block| {
            let take =
                |line| !taken.replace(line, true) && Pooled::<S>::is_sound(&self.lines[line].0);
            block.set().0 == set.0
                && block.lines.is_power_of_two()
                && block.range().end <= self.lines.len()
                && block.len as usize <= Self::capacity(block.lines)
                && block.range().all(take)
        });
        if !are_rows_sound {
            return false;
        }
        let mut len = 0;
        let mut all_exist = true;
        self.for_each(set, |_, target| {
            len += 1;
            all_exist = all_exist && exists(target);
        });
        all_exist && len == Self::len(set)
    }
}
