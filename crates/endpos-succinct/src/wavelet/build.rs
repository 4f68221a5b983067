//! Codes each block on a thread of its own, and then joins them.

use bytemuck::Zeroable;
use endpos_core::Error;
use endpos_core::internal::progress::{Monitor, SharedPhase};
use endpos_storage::{Table, narrow};

use super::code::{Depth, Word, code};
use super::{Level, RANK_BITS, ROW_HEAD, Wavelet};
use crate::alphabet::Letter;
use crate::digits::{Digits, LINE, Line};
use crate::popcount::Popcount;

/// So that a block's counts fit 32 bits.
pub(super) const MAX_BLOCK_SHIFT: u32 = 31;

impl Wavelet {
    /// The size of blocks for so many letters. Smaller blocks have shorter codes, but each has a row
    /// of 8 bytes a letter, which this keeps to a thirtieth of a byte a symbol.
    pub(crate) fn block_shift_for(letters: usize) -> u32 {
        (letters.next_power_of_two().ilog2() + 8).clamp(15, MAX_BLOCK_SHIFT)
    }

    /// From the letter that follows each of `len` prefixes. There are `letter_count` different ones.
    pub(crate) fn new(
        len: usize,
        letter_at: impl Fn(usize) -> Letter + Sync,
        letter_count: usize,
        block_shift: u32,
        popcount: Popcount,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let code_block = |first: usize, phase: &SharedPhase<'_>| {
            let ranks = first..len.min(first + (1 << block_shift));
            let mut block = Block::new(ranks.clone().map(&letter_at), letter_count);
            let mut writer = Writer::new(&block.depths, letter_count);
            phase.in_pieces(ranks, |ranks| {
                writer.write(ranks.map(&letter_at), &mut block.lines);
                0
            })?;
            Ok(block)
        };
        let firsts = (0..len).step_by(1 << block_shift);
        let mut blocks = monitor.share("coding transitions", len, firsts, code_block)?;
        blocks.resize_with((len >> block_shift) + 1, Block::default);
        // It owns the letters, whose room the joined lines get.
        drop(letter_at);

        let mut lines = Table::new();
        lines.reserve(blocks.iter().map(|block| block.lines.len()).sum::<usize>() + 1);
        let mut starts = Vec::new();
        for block in &mut blocks {
            starts.push(lines.len() as u64 * LINE as u64);
            lines.extend_from_slice(&std::mem::take(&mut block.lines));
        }
        let row_len = ROW_HEAD + letter_count;
        let mut wavelet = Self {
            digits: Digits::new(lines, popcount),
            rows: Table::zeroed(row_len * blocks.len()),
            row_len,
            levels: Table::new(),
            leaves: Table::new(),
            block_shift,
        };

        // The prefixes that end in a letter come after those that end in smaller ones. The empty
        // prefixes come first, and there is one for each `END`.
        let mut targets = vec![0; letter_count];
        for word in blocks.iter().flat_map(Block::words) {
            targets[word.letter as usize] += u64::from(word.count);
        }
        let mut before = 0;
        targets.iter_mut().for_each(|target| before += std::mem::replace(target, before));
        for (number, (block, start)) in blocks.iter().zip(starts).enumerate() {
            wavelet.add_block(number, block, start, &mut targets);
        }
        wavelet.levels.shrink_to_fit();
        wavelet.leaves.shrink_to_fit();
        Ok(wavelet)
    }

    /// Fills in a block's levels and row. Its digits begin at `start`, and `targets` has the rank
    /// that the next prefix with each letter goes to.
    fn add_block(&mut self, number: usize, block: &Block, start: u64, targets: &mut [u64]) {
        let row = number * self.row_len;
        let first_level = self.levels.len();
        self.rows[row] = start.wrapping_sub((number as u64) << self.block_shift);
        self.rows[row + 1] = first_level as u64;
        self.rows[row + ROW_HEAD..][..targets.len()].copy_from_slice(targets);

        let mut at = start;
        for (depth, Depth { sizes, leaves }) in block.depths.iter().enumerate() {
            let end = at + sizes.iter().copied().map(u64::from).sum::<u64>();
            // The next level starts where this one ends, with the letters whose digit here is 0.
            let mut next = end;
            let offsets = [0, 1, 2, 3].map(|digit| {
                let before = self.digits.rank(digit, at);
                let offset = next.wrapping_sub(before);
                next += self.digits.rank(digit, end) - before;
                offset
            });
            let nodes_below =
                block.depths.get(depth + 1).map_or(0, |below| narrow(below.sizes.len()));
            let nodes = narrow(sizes.len());
            self.levels.push(Level {
                offsets,
                nodes,
                nodes_below,
                leaves: self.leaves.len() as u64,
            });
            leaves.iter().for_each(|leaf| self.leaves.push(leaf.letter));
            at = end;
        }

        // A letter's constant is whatever takes the block's first rank to the right target.
        for word in block.words() {
            let last_rank = self.last_rank(start, word.path, first_level);
            let target = &mut targets[word.letter as usize];
            let constant = target.wrapping_sub(last_rank) % (1 << RANK_BITS);
            self.rows[row + ROW_HEAD + word.letter as usize] =
                u64::from(word.path) << RANK_BITS | constant;
            *target += u64::from(word.count);
        }
    }
}

/// A block's code, and its levels one after another.
#[derive(Default)]
struct Block {
    depths: Vec<Depth>,
    lines: Vec<Line>,
}

impl Block {
    /// The code for some letters, and room for their digits.
    fn new(letters: impl Iterator<Item = Letter>, letter_count: usize) -> Self {
        let mut counts = vec![0; letter_count];
        letters.for_each(|letter| counts[letter as usize] += 1);
        let words = (0..).zip(counts).map(|(letter, count)| Word { letter, count, path: 0 });
        let depths = code(words.filter(|word| word.count > 0).collect());
        let digits: usize =
            depths.iter().flat_map(|depth| &depth.sizes).map(|&size| size as usize).sum();
        Self { depths, lines: vec![Line::zeroed(); digits.div_ceil(LINE)] }
    }

    fn words(&self) -> impl Iterator<Item = &Word> {
        self.depths.iter().flat_map(|depth| &depth.leaves)
    }
}

/// Writes each letter's digits straight to their places. The nodes' sizes say where each node starts
/// in its level, so nothing has to be sorted.
struct Writer {
    paths: Vec<u32>,
    /// For each depth, where each node's next digit goes.
    cursors: Vec<Vec<usize>>,
}

impl Writer {
    fn new(depths: &[Depth], letter_count: usize) -> Self {
        let mut paths = vec![0; letter_count];
        let words = depths.iter().flat_map(|depth| &depth.leaves);
        words.for_each(|word| paths[word.letter as usize] = word.path);
        let mut end = 0;
        let mut start_of = |&size: &u32| {
            end += size as usize;
            end - size as usize
        };
        let cursors = depths.iter().map(|depth| depth.sizes.iter().map(&mut start_of).collect());
        Self { paths, cursors: cursors.collect() }
    }

    fn write(&mut self, letters: impl Iterator<Item = Letter>, lines: &mut [Line]) {
        for letter in letters {
            let mut path = self.paths[letter as usize] as usize;
            let mut node = 0;
            for cursors in &mut self.cursors {
                if path == 1 {
                    break;
                }
                let at = cursors[node];
                cursors[node] += 1;
                lines[at / LINE].set(at % LINE, path % 4);
                node += path % 4 * cursors.len();
                path /= 4;
            }
        }
    }
}
