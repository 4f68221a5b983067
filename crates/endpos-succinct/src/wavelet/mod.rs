//! The letter that follows each prefix, stored so that a transition is a few ranks.
//!
//! Prefixes that the same letter follows keep their order when they take it. So the prefix of rank
//! `r` goes to the rank where those that end in its letter start, plus how often that letter stands
//! before `r`. The same sum for any letter takes each end of a range to that of its target.
//!
//! **Blocks.** Prefixes that end alike are mostly followed alike, so a block of ranks has few
//! letters, and some of them often. Each block gets its own Huffman code in the digits 0 to 3. That
//! makes the list smaller than one code for all could, and takes fewer steps.
//!
//! **Levels.** A block is a *wavelet matrix*. Its first level has the first digit of every letter.
//! The next has the second digit of those that go on, stably sorted by the first, and so on. With
//! `a = 1`, `b = 2`, `c = 3`, `d = 00` and `e = 01`:
//!
//! ```text
//! letters   a e b a d c e
//! level 0   1 0 2 1 0 3 0
//! level 1   1 0 1             for e d e, whose first digit is 0
//! ```
//!
//! How often does `e` stand before place 5? Level 0 has two zeros before 5, so go to place 2 of
//! level 1. That has one 1 before it, which is the answer.
//!
//! **Invariant.** The code is chosen so that the letters which end at a level would be last in the
//! sorted order of the next. So a place there is a rank plus a constant for the level and the digit,
//! and no table of the code's tree is needed.

mod build;
mod code;

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use endpos_core::Error;
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_storage::{Table, assert_sound};

use crate::alphabet::{LETTER_BITS, Letter};
use crate::digits::{Digits, Spot};

/// The most digits of a letter.
const MAX_DEPTH: usize = LETTER_BITS as usize / 2;
/// The low bits of an [`Entry`], which hold any rank up to 2^34.
const RANK_BITS: u32 = 35;
/// Entries at the front of a block's row, before its letters': what takes a rank to its place in the
/// first level, and that level's number.
const ROW_HEAD: usize = 2;

/// A letter in a block. Above [`RANK_BITS`] is its path: its digits from the lowest up, under one
/// set bit. The path of a letter that the block lacks is 0. Below is what to add to the last rank on the
/// path, modulo 2^35, to get the target.
type Entry = u64;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Level {
    /// For each digit, what takes its rank to a place in the next level.
    offsets: [u64; 4],
    /// The inner nodes of the code's tree at this depth, and at the next. The child of node `v` by
    /// digit `d` has the number `d * nodes + v`, and is a leaf unless that is below `nodes_below`.
    /// A block of one letter has no nodes.
    nodes: u32,
    nodes_below: u32,
    /// Where those leaves' letters start.
    leaves: u64,
}

static NO_LEVEL: Level = Level { offsets: [0; 4], nodes: 0, nodes_below: 0, leaves: 0 };

/// As with [`Digits`], no rank and no table makes [`step`](Self::step) panic or loop.
#[derive(Clone)]
pub(crate) struct Wavelet {
    digits: Digits,
    /// A row of [`Entry`]s for each block. The rank after the last is in a block too.
    rows: Table<Entry>,
    row_len: usize,
    levels: Table<Level>,
    leaves: Table<Letter>,
    pub(crate) block_shift: u32,
}

/// A transition that is under way: a range of places on its way down a letter's path.
#[derive(Clone, Copy, Default)]
pub(crate) struct Crossing {
    spot: Spot,
    len: u64,
    /// The digits that are left, under a 1.
    path: u32,
    level: u32,
    /// Once no digit is left, its low bits are the target's start.
    entry: Entry,
}

impl Crossing {
    /// One that has come to these ranks.
    #[inline(always)]
    pub(crate) fn arrived(ranks: Range<usize>) -> Self {
        Self { entry: ranks.start as u64, len: ranks.len() as u64, ..Self::default() }
    }
}

/// One prefix on its way down, which finds its letter as it goes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Step {
    at: u64,
    row: usize,
    level: usize,
    node: u32,
}

impl Wavelet {
    #[inline(always)]
    fn entry(&self, row: usize, column: usize) -> Entry {
        self.rows.get(row.wrapping_add(column)).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn level(&self, level: usize) -> &Level {
        self.levels.get(level).unwrap_or(&NO_LEVEL)
    }

    #[inline(always)]
    fn enter(&self, rank: usize) -> Step {
        let row = (rank >> self.block_shift).wrapping_mul(self.row_len);
        let at = self.entry(row, 0).wrapping_add(rank as u64);
        Step { at, row, level: self.entry(row, 1) as usize, node: 0 }
    }

    /// Begins to take a range by a letter, and asks for what that will read first.
    #[inline(always)]
    pub(crate) fn begin(&self, ranks: Range<usize>, letter: Letter) -> Crossing {
        let crossing = self.start(ranks, letter);
        self.digits.prefetch_ends(crossing.spot, crossing.len);
        crossing
    }

    #[inline(always)]
    fn start(&self, ranks: Range<usize>, letter: Letter) -> Crossing {
        if (ranks.start ^ ranks.end) >> self.block_shift == 0 {
            let (at, level, entry) = self.enter_by(ranks.start, letter);
            let path = (entry >> RANK_BITS) as u32;
            if path >= 4 {
                let len = ranks.end.wrapping_sub(ranks.start) as u64;
                return Crossing { spot: Spot::of(at), len, path, level: level as u32, entry };
            }
            if path == 0 {
                return Crossing::default();
            }
        }
        Crossing::arrived(self.cross_by_ends(ranks, letter))
    }

    /// A rank's place in the first level of its block, that level's number, and a letter's entry.
    #[inline(always)]
    fn enter_by(&self, rank: usize, letter: Letter) -> (u64, usize, Entry) {
        let row = (rank >> self.block_shift).wrapping_mul(self.row_len);
        match self.rows.get(row..row.wrapping_add(ROW_HEAD + 1).wrapping_add(letter as usize)) {
            Some(&[shift, level, .., entry]) => {
                (shift.wrapping_add(rank as u64), level as usize, entry)
            }
            _ => (0, 0, 0),
        }
    }

    /// Takes the ends of a range one by one. That is for a range whose blocks have different codes, or
    /// whose block has a single letter. The first are mostly those of short strings, whose lines are in
    /// the cache.
    #[inline(never)]
    fn cross_by_ends(&self, ranks: Range<usize>, letter: Letter) -> Range<usize> {
        let start = self.enter_by(ranks.start, letter);
        let end = self.enter_by(ranks.end, letter);
        self.digits.prefetch(end.0);
        self.target_of(start)..self.target_of(end)
    }

    #[inline(always)]
    fn target_of(&self, (at, level, entry): (u64, usize, Entry)) -> usize {
        match (entry >> RANK_BITS) as u32 {
            // If the block lacks the letter, the place in it makes no difference.
            0 => target(0, entry),
            path => target(self.last_rank(at, path, level), entry),
        }
    }

    /// The rank that a place of some level has at the end of a path.
    #[inline(always)]
    fn last_rank(&self, mut at: u64, mut path: u32, mut level: usize) -> u64 {
        while path > 1 {
            let digit = path as usize % 4;
            path /= 4;
            let offset = if path > 1 { self.level(level).offsets[digit] } else { 0 };
            at = self.digits.rank(digit, at).wrapping_add(offset);
            level = level.wrapping_add(1);
        }
        at
    }

    /// Goes down one level, and asks for the next. If there is none, it gives the target. If nothing is
    /// left, it stops early with a range that is empty and may be anywhere.
    #[inline(always)]
    pub(crate) fn resume(&self, crossing: &mut Crossing) -> Option<Range<usize>> {
        let mut rank = 0;
        let mut len = crossing.len;
        if crossing.path >= 4 {
            let digit = crossing.path as usize % 4;
            (rank, len) = self.digits.rank_and_count(digit, crossing.spot, len);
            if crossing.path >= 16 && len > 0 {
                let offset = self.level(crossing.level as usize).offsets[digit];
                crossing.spot = Spot::of(rank.wrapping_add(offset));
                crossing.len = len;
                crossing.path /= 4;
                crossing.level = crossing.level.wrapping_add(1);
                self.digits.prefetch_ends(crossing.spot, len);
                return None;
            }
        }
        let start = target(rank, crossing.entry);
        Some(start..start.wrapping_add(len as usize))
    }

    /// The ranks of the prefixes of a range once they have taken a letter.
    #[inline(always)]
    pub(crate) fn cross(&self, ranks: Range<usize>, letter: Letter) -> Range<usize> {
        let mut crossing = self.start(ranks, letter);
        loop {
            if let Some(target) = self.resume(&mut crossing) {
                return target;
            }
        }
    }

    /// Reads one level for a prefix. If that is the last, it gives what [`step`](Self::step) does.
    #[inline(always)]
    fn read(&self, step: &mut Step) -> Option<(Letter, usize)> {
        let level = self.level(step.level);
        let mut leaf = level.leaves as usize;
        if level.nodes > 0 {
            let (digit, rank) = self.digits.digit_and_rank(step.at);
            let child = (digit as u32).wrapping_mul(level.nodes).wrapping_add(step.node);
            if child < level.nodes_below {
                step.at = rank.wrapping_add(level.offsets[digit]);
                step.level += 1;
                step.node = child;
                return None;
            }
            step.at = rank;
            leaf = leaf.wrapping_add((child - level.nodes_below) as usize);
        }
        let letter = self.leaves.get(leaf).copied().unwrap_or(0);
        Some((
            letter,
            target(step.at, self.entry(step.row, (letter as usize).wrapping_add(ROW_HEAD))),
        ))
    }

    /// The letter that follows a prefix, and the rank of the prefix that has taken it. This is the
    /// *LF mapping*. After a whole document, the rank is its number among those by rank.
    #[inline]
    pub(crate) fn step(&self, rank: usize) -> (Letter, usize) {
        let mut step = self.enter(rank);
        (0..MAX_DEPTH).find_map(|_| self.read(&mut step)).unwrap_or_default()
    }

    /// Asks for the first line that a step from this rank reads.
    #[inline(always)]
    pub(crate) fn prefetch_step(&self, rank: usize) {
        self.digits.prefetch(self.enter(rank).at);
    }

    /// [Steps](Self::step) up to [`WALKERS`] prefixes, a level at a time for all of them, so that
    /// their cache misses overlap.
    #[inline]
    pub(crate) fn step_all(&self, ranks: &mut [usize], letters: &mut [Letter; WALKERS]) {
        let mut steps = [Step::default(); WALKERS];
        let mut busy = [0u8; WALKERS];
        for (walker, (step, &rank)) in steps.iter_mut().zip(&*ranks).enumerate() {
            *step = self.enter(rank);
            self.digits.prefetch(step.at);
            busy[walker] = walker as u8;
        }
        let mut count = ranks.len();
        for _ in 0..MAX_DEPTH {
            for place in 0..std::mem::take(&mut count) {
                let walker = usize::from(busy[place]);
                match self.read(&mut steps[walker]) {
                    Some(done) => (letters[walker], ranks[walker]) = done,
                    None => {
                        self.digits.prefetch(steps[walker].at);
                        busy[count] = walker as u8;
                        count += 1;
                    }
                }
            }
            if count == 0 {
                break;
            }
        }
    }

    /// Each letter that follows some prefix of a range, with its target, in any order.
    pub(crate) fn cross_all(&self, ranks: Range<usize>, found: &mut Vec<(Letter, Range<usize>)>) {
        found.clear();
        let second_block = ((ranks.start >> self.block_shift) + 1) << self.block_shift;
        if ranks.len() == 1 {
            let (letter, rank) = self.step(ranks.start);
            found.push((letter, rank..rank + 1));
        } else if ranks.end <= second_block {
            self.split(self.enter(ranks.start), ranks.len() as u64, 0, found);
        } else if ranks.end - second_block <= 1 << self.block_shift {
            self.split(self.enter(ranks.start), (second_block - ranks.start) as u64, 0, found);
            self.split(self.enter(second_block), (ranks.end - second_block) as u64, 0, found);
            // A letter of both blocks has two targets, which touch.
            found.sort_by_key(|(letter, _)| *letter);
            found.dedup_by(|(letter, later), (kept, target)| {
                target.end = if letter == kept { later.end } else { target.end };
                letter == kept
            });
        } else {
            // A block has many ranks for each letter, so this is little for a range that covers one.
            let letters = 0..(self.row_len - ROW_HEAD) as Letter;
            let targets = letters.map(|letter| (letter, self.cross(ranks.clone(), letter)));
            found.extend(targets.filter(|(_, target)| !target.is_empty()));
        }
    }

    /// Lists the letters of `len` places of one node, by going down to each child that has any.
    fn split(&self, from: Step, len: u64, depth: usize, found: &mut Vec<(Letter, Range<usize>)>) {
        assert_sound(depth < MAX_DEPTH);
        let level = self.level(from.level);
        let add_leaf = |leaf: u32, at: u64, len: u64, found: &mut Vec<_>| {
            let letter = self.leaves[level.leaves as usize + leaf as usize];
            let start = target(at, self.entry(from.row, ROW_HEAD + letter as usize));
            found.push((letter, start..start + len as usize));
        };
        if level.nodes == 0 {
            return add_leaf(0, from.at, len, found);
        }
        let mut left = len;
        for digit in 0..4 {
            let (rank, count) = self.digits.rank_and_count(digit, Spot::of(from.at), len);
            assert_sound(count <= left);
            left -= count;
            let node = digit as u32 * level.nodes + from.node;
            if count > 0 && node < level.nodes_below {
                let at = rank.wrapping_add(level.offsets[digit]);
                self.split(
                    Step { at, level: from.level + 1, node, ..from },
                    count,
                    depth + 1,
                    found,
                );
            } else if count > 0 {
                add_leaf(node - level.nodes_below, rank, count, found);
            }
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.digits.bytes() + self.rows.bytes() + self.levels.bytes() + self.leaves.bytes()
    }

    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number("block shift", self.block_shift);
        contents.table("block rows", &self.rows);
        contents.table("levels", &self.levels);
        contents.table("leaves", &self.leaves);
        self.digits.store(contents);
    }

    /// Takes that of `len` prefixes with so many letters.
    pub(crate) fn load(len: usize, letters: usize, loader: &mut Loader<'_>) -> Result<Self, Error> {
        let block_shift = loader.number("block shift")?;
        ensure(block_shift <= build::MAX_BLOCK_SHIFT, "its blocks are too large")?;
        let row_len = ROW_HEAD + letters;
        Ok(Self {
            rows: loader
                .table_of_len("block rows", row_len.saturating_mul((len >> block_shift) + 1))?,
            levels: loader.table("levels")?,
            leaves: loader.table("leaves")?,
            digits: Digits::load(loader)?,
            row_len,
            block_shift,
        })
    }
}

/// Walks through the text that take turns: enough to fill the processor's queue of misses.
pub(crate) const WALKERS: usize = 32;

#[inline(always)]
fn target(rank: u64, entry: Entry) -> usize {
    (rank.wrapping_add(entry) % (1 << RANK_BITS)) as usize
}
