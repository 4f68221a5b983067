//! Builds the automaton from the sorted suffixes of the reversed text, in one scan.
//!
//! The online construction waits for a cache miss at almost every step. Sorting reads memory in an
//! order that can be prefetched, so on a large text that seldom repeats, this route is faster.
//!
//! # States and suffix links
//!
//! A suffix of the reversed text is a prefix of the text, read backwards. So the input is the
//! text's *prefixes*, compared from right to left, and its LCP array says how long a *suffix* each
//! shares with the one before. The prefixes that end with a string are then a range of ranks, and
//! that range lists the string's end positions. The suffix tree of the reversed text is thus the
//! automaton's tree of suffix links, and the scan of its LCP intervals visits every state:
//!
//! | The scan's | Is the automaton's |
//! |---|---|
//! | leaf | prefix state, named by the slot at which the prefix ends |
//! | LCP interval | clone: a state whose strings end in two or more places |
//! | interval's depth | length of the clone's longest string |
//! | interval's ranks | end positions |
//! | parent | suffix link |
//!
//! A slot is a position as one number (see `DocumentTable` in core). Unlike in the textbook, a
//! prefix that occurs again gets a clone too, and its prefix state is left empty (see
//! `graph/mod.rs`).
//!
//! # Transitions
//!
//! A transition on `c` puts `c` in front of the reversed string; in the suffix tree it is called a
//! *Weiner link*. A prefix state has one at most: the text's next symbol leads to the next prefix
//! state. A clone with the longest string `w` has a transition on `c` if any of its children has:
//!
//! - **One child has it.** Then `wc` occurs only where that child's strings are followed by `c`.
//!   So `wc` ends exactly where that child's target does, and the clone copies that target.
//! - **Several have it.** Then the occurrences of `wc` differ in what comes before them, where each
//!   document's start counts as a symbol of its own. So `wc` is *left-maximal*, the longest string
//!   of a clone of its own, and that clone is the target.
//!
//! The scan may not have come to that clone yet, but its number is known without a search.
//! An interval *closes* when the scan passes its last rank, and clones are numbered as they close,
//! so those that end with `c` are consecutive. Appending `c` keeps prefixes in order. So if `w` is
//! the k-th interval to close in which several children have `c`, then `wc` is the k-th clone that
//! ends with `c`. The target is just the *next* of them, and one counter for each symbol finds all
//! targets. `clone_numbers.rs` works out where the counters start.
//!
//! # Example
//!
//! For `banana`, with `P4` for the prefix state of slot 4:
//!
//! ```text
//! rank  lcp  prefix   leaf  transition    clones that close here
//! 0     0             P0    b -> P1
//! 1     0        ba   P2    n -> P3
//! 2     1      bana   P4    n -> P5
//! 3     3    banana   P6                  1 "ana" = P4 + P6,  2 "a" = P2 + clone 1
//! 4     0         b   P1    a -> P2
//! 5     0       ban   P3    a -> P4
//! 6     2     banan   P5    a -> P6       3 "an" = P3 + P5
//! ```
//!
//! The counter of `a` starts at clone 1, and that of `n` at clone 3.
//!
//! 1. Of the children of `ana`, only `P4` has `n`. So `ana` copies `n -> P5`.
//! 2. Both children of `a` have `n`. So `a` takes the counter of `n`: `n -> 3`, which is `an`,
//!    although that clone is not made yet.
//! 3. Both children of `an` have `a`. So `an` takes the counter of `a`: `a -> 1`, which is `ana`.
//! 4. The root comes last. Apart from `P0`, each child's shortest string is one symbol, so its
//!    children are also the targets of its transitions: `a -> 2`, `b -> P1` and `n -> 3`.
//!
//! # Invariant
//!
//! When the scan is done with a subtree, the top set in `sets` is exactly the transitions of that
//! subtree's state, with their final targets. Only the state's suffix link is missing, and its
//! parent writes that.

use std::ops::Range;

use endpos_array::internal::{Alphabet, Intervals, Scanner, Sorted, SymbolSets};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::{TASK, Table, assert_sound, map_on_threads, narrow, prefetch, take_front};

use crate::clone_numbers::CloneNumbers;
use crate::convert::Tables;
use crate::graph::{Fragment, Graph, Kind, State};

/// The automaton of a text, given the sorted suffixes of its reverse.
pub(crate) fn build<S: Symbol>(
    text: Scanner<'_, S>,
    reversed: Sorted,
    monitor: Monitor<'_>,
) -> Result<Tables<S>, Error> {
    let tape = text.tape;
    let documents = tape.document_count();
    let slots = reversed.suffixes.len();
    let monitor = monitor.holding(reversed.bytes())?;
    let distinct_substrings = reversed.distinct_substrings(tape);

    // From here on, `prefixes.suffixes` holds the slot at which each prefix ends.
    let mut prefixes = reversed;
    mirror(tape, &mut prefixes.suffixes, monitor)?;

    // A transition may lead into another thread's section. So the clones are counted first, and
    // each thread then writes final numbers straight into its own fragment of the graph.
    let alphabet = Alphabet::of(tape.slots());
    let sections = prefixes.sections(documents, alphabet.section_count(slots, monitor));
    let numbers = CloneNumbers::new(tape, &alphabet, &prefixes, &sections, monitor)?;
    let clone_count = 1 + numbers.counts.iter().sum::<usize>();
    let monitor = monitor.holding(Graph::<S>::blank_bytes(slots, clone_count) + 4 * clone_count)?;
    let mut graph = Graph::blank(slots, clone_count);
    let mut starts = Table::zeroed(clone_count);

    // Clone 0 is the root, which belongs to no section.
    let mut unassigned_starts = &mut starts[1..];
    let tasks = graph.fragments(&numbers.counts).into_iter().zip(sections).enumerate();
    let tasks = tasks.map(|(section, (fragment, ranks))| {
        let scan = Scan {
            text,
            ends: &prefixes.suffixes,
            fragment,
            starts: take_front(&mut unassigned_starts, numbers.counts[section]),
            next_clones: numbers.first_targets(section),
            sets: SymbolSets::new(&alphabet),
            transition_count: 0,
        };
        (ranks, scan)
    });
    let built = monitor.share("building", slots, tasks, |(ranks, mut scan), phase| {
        let root_children = prefixes.fold_section(ranks, &mut scan, phase)?;
        Ok((scan.fragment.finish(), root_children))
    })?;
    // The sorted slots stay, as the automaton's array of end positions.
    let Sorted { suffixes: ends, lcp } = prefixes;
    drop(lcp);
    let (spilled, root_children): (Vec<_>, Vec<_>) = built.into_iter().unzip();
    graph.join(spilled);

    // The root's first children are the documents' empty prefixes. Each of the others holds a
    // string of one symbol, which can be read just before any of its end positions. Their links
    // need no writing, since a blank graph links everything to the root.
    let transition = |child: &Subtree| {
        let end = match child.state.kind() {
            Kind::Clone(clone) => ends[starts[clone.index()] as usize] as usize,
            Kind::Prefix(slot) => slot,
        };
        (tape.slots()[end - 1], child.state)
    };
    let transitions: Vec<_> =
        root_children.iter().flatten().skip(documents).map(transition).collect();
    // Only suffixes from a damaged file could give a symbol twice.
    assert_sound(transitions.is_sorted_by(|a, b| a.0 < b.0));
    // The empty string has length 0, and ends at every slot.
    graph.push_state(0, slots, &transitions);
    Ok(Tables { graph, ends, starts, distinct_substrings })
}

/// Turns the starts of the reversed text's suffixes into the ends of the text's prefixes. Each
/// document is reversed in place, so offset `i` of a document of length `len` becomes `len - i`.
fn mirror<S: Symbol>(tape: &Tape<S>, slots: &mut [u32], monitor: Monitor<'_>) -> Result<(), Error> {
    if tape.document_count() == 1 {
        let last = narrow(slots.len() - 1);
        map_on_threads(slots.chunks_mut(TASK), |slots| {
            slots.iter_mut().for_each(|slot| *slot = last - *slot);
        });
        return Ok(());
    }
    // A table of mirrored slots costs one read for each suffix, where finding the document takes
    // several.
    let monitor = monitor.holding(size_of_val(slots))?;
    let mut mirrors = Table::new();
    mirrors.reserve(slots.len());
    for extent in tape.extents() {
        (extent.start..extent.end + 1).rev().for_each(|slot| mirrors.push(narrow(slot)));
    }
    monitor.update("mirroring", slots, |_, slots| {
        slots.iter_mut().for_each(|slot| *slot = mirrors[*slot as usize]);
    })
}

/// A state whose parent, and so whose suffix link, the scan has not reached.
#[derive(Clone, Copy)]
struct Subtree {
    state: State,
    /// Where in the sets' entries its transitions start.
    first_entry: u32,
}

/// Makes the states of one section.
struct Scan<'a, S: Symbol> {
    text: Scanner<'a, S>,
    /// The slot at which the prefix of each rank ends.
    ends: &'a [u32],
    /// This section's clones, and for each, where in `ends` its end positions start.
    fragment: Fragment<'a, S>,
    starts: &'a mut [u32],
    /// The counters: for each symbol's code, the next clone whose strings end with that symbol.
    next_clones: Vec<u32>,
    /// The transitions of each [`Subtree`], as a symbol and its target packed into a `u32`.
    sets: SymbolSets<'a, S>,
    /// The transitions so far. An automaton has fewer than three for each slot. Suffixes from a
    /// damaged file could imply far more, so they are counted to bound the work and the memory.
    transition_count: usize,
}

impl<S: Symbol> Intervals for Scan<'_, S> {
    type Child = Subtree;

    /// A prefix state. Its transition is not stored, but its ancestors inherit it.
    #[inline(always)]
    fn leaf(&mut self, rank: usize) -> Subtree {
        // Neighbouring ranks are far apart in the text, so each would cost two cache misses.
        if let Some(&later) = self.ends.get(rank + Sorted::AHEAD) {
            prefetch(self.text.slots, later as usize);
            self.fragment.prefetch_prefix(later as usize);
        }
        let slot = self.ends[rank] as usize;
        let first_entry = narrow(self.sets.entries.len());
        // Nothing follows a whole document, so its set is empty.
        if let Some(symbol) = self.text.symbol(slot) {
            self.sets.entries.push((symbol, State::prefix(slot + 1).to_word()));
        }
        Subtree { state: State::prefix(slot), first_entry }
    }

    /// A clone whose longest string has `len` symbols.
    #[inline(always)]
    fn interval(&mut self, len: usize, ranks: Range<usize>, children: &[Subtree]) -> Subtree {
        let first_entry = children[0].first_entry;
        self.sets.unite(first_entry as usize, |meeting| {
            // The second child to have a symbol takes a clone from its counter, and any later
            // child names the same one. For the first child, `unite` ignores this answer and keeps
            // the child's own target.
            let next = &mut self.next_clones[meeting.code];
            *next += u32::from(meeting.is_second);
            Some(*next - 1)
        });
        let transitions = &self.sets.entries[first_entry as usize..];
        self.transition_count += transitions.len();
        assert_sound(self.transition_count <= self.ends.len().saturating_mul(3));

        // This also makes the new clone the suffix link of each child.
        let children = children.iter().map(|child| child.state);
        let (clone, index_in_fragment) =
            self.fragment.push(len, ranks.len(), transitions, children);
        self.starts[index_in_fragment] = narrow(ranks.start);
        // The union stays on the stack, as one of the sets that the parent will unite.
        Subtree { state: clone.into(), first_entry }
    }

    fn bytes(&self) -> usize {
        self.fragment.bytes() + self.sets.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::CloneId;
    use crate::{SuffixArray, SuffixAutomaton};

    #[test]
    fn the_worked_example_is_right() {
        let automaton = SuffixAutomaton::from_reversed(&SuffixArray::new("ananab").unwrap());
        let graph = &automaton.graph;
        let [root, ana, a, an] = [0, 1, 2, 3].map(CloneId::new);
        assert_eq!(automaton.ends[..], [0, 2, 4, 6, 1, 3, 5]);
        assert_eq!([ana, a, an].map(|clone| graph.len(clone)), [3, 1, 2]);
        assert_eq!([ana, a, an].map(|clone| graph.link(clone)), [a, root, root]);
        for (from, symbol, to) in [
            (ana, b'n', State::prefix(5)),
            (a, b'n', an.into()),
            (an, b'a', ana.into()),
            (root, b'a', a.into()),
            (root, b'b', State::prefix(1)),
            (root, b'n', an.into()),
        ] {
            assert_eq!(graph.get(from, symbol), Some(to));
        }
    }
}
