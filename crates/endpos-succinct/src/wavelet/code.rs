//! The Huffman code of one block, with its digits chosen to suit a wavelet matrix (Claude, Navarro
//! and Ordóñez). Only the lengths come from Huffman's algorithm.

use std::collections::VecDeque;

use super::MAX_DEPTH;
use crate::alphabet::Letter;

/// A letter of a block.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) letter: Letter,
    pub(super) count: u32,
    /// Its digits from the lowest up, and then a 1.
    pub(super) path: u32,
}

/// The inner nodes at one depth of the code's tree.
pub(super) struct Depth {
    /// How many of the block's letters pass through each.
    pub(super) sizes: Vec<u32>,
    /// The words that end just below, in the order of their places among the nodes' children.
    pub(super) leaves: Vec<Word>,
}

/// The code for some letters with their counts, by depth. A single letter needs no digit, and gets
/// one depth without nodes.
pub(super) fn code(mut words: Vec<Word>) -> Vec<Depth> {
    if let [word] = words[..] {
        return vec![Depth { sizes: Vec::new(), leaves: vec![Word { path: 1, ..word }] }];
    }
    words.sort_unstable_by_key(|word| (word.count, word.letter));
    // Flatter counts give a flatter tree. Only extreme ones need that.
    let lens = (0..=u32::BITS)
        .map(|halvings| {
            lengths(words.iter().map(|word| (u64::from(word.count) >> halvings).max(1)))
        })
        .find(|lens| lens.iter().all(|&len| len <= MAX_DEPTH))
        .expect("equal counts need no more digits than the limit on the alphabet allows");
    let deepest = lens.iter().copied().max().unwrap_or(0);
    let mut depths =
        Vec::from_iter((0..deepest).map(|_| Depth { sizes: Vec::new(), leaves: Vec::new() }));
    words.iter().zip(lens).for_each(|(&word, len)| depths[len - 1].leaves.push(word));

    // From the root down, the first children go on and the last are leaves.
    let mut prefixes = vec![0u32];
    for (depth, Depth { sizes, leaves }) in depths.iter_mut().enumerate() {
        *sizes = vec![0; prefixes.len()];
        let children =
            (0..4).flat_map(|digit| prefixes.iter().map(move |own| own | digit << (2 * depth)));
        let mut children: Vec<_> = children.collect();
        let inner = if depth + 1 < deepest { children.len() - leaves.len() } else { 0 };
        for (leaf, digits) in leaves.iter_mut().zip(children.split_off(inner)) {
            leaf.path = digits | 1 << (2 * (depth + 1));
        }
        prefixes = children;
    }
    // From the leaves up, each node gets what its children have.
    let mut below = Vec::new();
    for Depth { sizes, leaves } in depths.iter_mut().rev() {
        let nodes = sizes.len();
        for (child, size) in
            below.into_iter().chain(leaves.iter().map(|leaf| leaf.count)).enumerate()
        {
            sizes[child % nodes] += size;
        }
        below = sizes.clone();
    }
    depths
}

/// The digits that each of some weights gets, which come in rising order.
///
/// Merged trees come out in rising order too, so the lightest tree is at the front of one of two
/// queues. The first merge takes only so many that every later one can take four.
fn lengths(weights: impl ExactSizeIterator<Item = u64>) -> Vec<usize> {
    let count = weights.len();
    let mut queues = [weights.zip(0..).collect(), VecDeque::<(u64, usize)>::new()];
    let mut parents = vec![0; count];
    let mut arity = 2 + count.saturating_sub(2) % 3;
    while queues[0].len() + queues[1].len() > 1 {
        let mut total = 0;
        for _ in 0..std::mem::replace(&mut arity, 4) {
            let lightest =
                queues.iter_mut().filter(|queue| !queue.is_empty()).min_by_key(|queue| queue[0]);
            let (weight, tree) =
                lightest.and_then(VecDeque::pop_front).expect("four trees are left");
            parents[tree] = parents.len();
            total += weight;
        }
        queues[1].push_back((total, parents.len()));
        parents.push(0);
    }
    // A parent comes after its children, and the root last.
    let mut depths = vec![0; parents.len()];
    for tree in (0..parents.len().saturating_sub(1)).rev() {
        depths[tree] = depths[parents[tree]] + 1;
    }
    depths.truncate(count);
    depths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frequent_letters_get_few_digits() {
        assert_eq!(lengths([1, 1].into_iter()), [1, 1]);
        assert_eq!(lengths([1, 9, 9, 9, 9].into_iter()), [2, 2, 1, 1, 1]);
        assert_eq!(lengths([1; 16].into_iter()), [2; 16]);
    }

    #[test]
    fn extreme_counts_stay_within_the_depth() {
        // Each three letters weigh about as much as all before them, so the tree is a ladder.
        let counts = (0..60).map(|letter| 2.6f64.powi(letter / 3) as u32);
        assert!(lengths(counts.clone().map(u64::from))[0] > MAX_DEPTH);
        let depths = code(
            (0..)
                .zip(counts.clone())
                .map(|(letter, count)| Word { letter, count, path: 0 })
                .collect(),
        );
        assert!(depths.len() <= MAX_DEPTH);
        assert_eq!(depths[0].sizes, [counts.sum()]);
    }
}
