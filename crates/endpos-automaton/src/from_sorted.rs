//! The automaton from the sorted suffixes of the reversed text.
//!
//! The link tree is the suffix tree of the reversed text, so each interval of that text's LCP array
//! is a clone, and its range of the array is the clone's end positions. What is left to find are
//! the transitions, which in the tree are called Weiner links.
//!
//! A state has a transition on a symbol if one of its children has. If only one has, the two lead
//! to the same state. If several have, the string with that symbol added has occurrences that
//! differ before it, so it is the longest string of a clone. Adding the same symbol keeps strings
//! in order, so that clone is simply the next among those whose strings end with the symbol.

use std::ops::Range;

use endpos_array::internal::{Alphabet, Intervals, Scanner, Sorted, SymbolSets};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, assert_sound, narrow, prefetch, take_front};

use crate::clone_numbers::CloneNumbers;
use crate::convert::Parts;
use crate::graph::{Graph, Kind, Part, State};

/// The automaton of a text, given the sorted suffixes of its reverse.
pub(crate) fn build<S: Symbol>(
    text: Scanner<'_, S>,
    reversed: Sorted,
    monitor: Monitor<'_>,
) -> Result<Parts<S>, Error> {
    let (tape, monitor) = (text.tape, monitor.holding(reversed.bytes())?);
    let distinct_substrings = reversed.distinct_substrings(tape);
    let (mut sorted, documents) = (reversed, tape.document_count());
    mirror(tape, &mut sorted.suffixes, monitor)?;

    let (alphabet, slots) = (Alphabet::of(tape.slots()), sorted.suffixes.len());
    let sections = sorted.sections(documents, alphabet.section_count(slots, monitor));
    let numbers = CloneNumbers::new(tape, &alphabet, &sorted, &sections, monitor)?;
    let clones = 1 + numbers.counts.iter().sum::<usize>();
    let monitor = monitor.holding(Graph::<S>::blank_bytes(slots, clones) + 4 * clones)?;
    let (mut graph, mut starts) = (Graph::blank(slots, clones), Table::zeroed(clones));

    let mut rest = &mut starts[1..];
    let tasks = graph.parts(&numbers.counts).into_iter().zip(sections).enumerate();
    let tasks = tasks.map(|(section, (part, ranks))| {
        let (starts, sets) =
            (take_front(&mut rest, numbers.counts[section]), SymbolSets::new(&alphabet));
        let next_clones = numbers.first_targets(section);
        (
            ranks,
            States {
                text,
                ends: &sorted.suffixes,
                part,
                starts,
                next_clones,
                sets,
                transition_count: 0,
            },
        )
    });
    let built = monitor.share("building", slots, tasks, |(ranks, mut states), phase| {
        let children = sorted.fold_section(ranks, &mut states, phase)?;
        Ok((states.part.finish(), children))
    })?;
    let Sorted { suffixes: ends, lcp } = sorted;
    drop(lcp);
    let (spilled, children): (Vec<_>, Vec<_>) = built.into_iter().unzip();
    graph.join(spilled);

    // After the documents' empty prefixes, the root's children hold the strings of one symbol.
    let transition = |&(child, _): &(State, u32)| {
        let end = match child.kind() {
            Kind::Clone(clone) => ends[starts[clone.index()] as usize] as usize,
            Kind::Prefix(slot) => slot,
        };
        (tape.slots()[end - 1], child)
    };
    let transitions: Vec<_> = children.iter().flatten().skip(documents).map(transition).collect();
    assert_sound(transitions.is_sorted_by(|a, b| a.0 < b.0));
    graph.push_state(0, slots, &transitions);
    Ok(Parts { graph, ends, starts, distinct_substrings })
}

/// Turns the starts of the reversed text's suffixes into the ends of the text's prefixes.
fn mirror<S: Symbol>(tape: &Tape<S>, slots: &mut [u32], monitor: Monitor<'_>) -> Result<(), Error> {
    if tape.document_count() == 1 {
        let last = narrow(slots.len() - 1);
        slots.iter_mut().for_each(|slot| *slot = last - *slot);
        return Ok(());
    }
    // A table takes one read for each, where finding the document takes several.
    let (monitor, mut mirrors) = (monitor.holding(size_of_val(slots))?, Table::new());
    mirrors.reserve(slots.len());
    for span in tape.spans() {
        (span.start..span.end + 1).rev().for_each(|slot| mirrors.push(narrow(slot)));
    }
    monitor.update("mirroring", slots, |_, slots| {
        slots.iter_mut().for_each(|slot| *slot = mirrors[*slot as usize]);
    })
}

/// Makes the states of one section.
struct States<'a, S: Symbol> {
    text: Scanner<'a, S>,
    ends: &'a [u32],
    part: Part<'a, S>,
    starts: &'a mut [u32],
    /// For each symbol, the next clone that ends with it and that no transition has reached.
    next_clones: Vec<u32>,
    /// The transitions of the states that have no parent yet.
    sets: SymbolSets<'a, S>,
    /// Below three for each slot, unless the suffixes are from a damaged file.
    transition_count: usize,
}

impl<S: Symbol> Intervals for States<'_, S> {
    /// A state, and where in the sets its transitions start.
    type Child = (State, u32);

    #[inline(always)]
    fn leaf(&mut self, rank: usize) -> (State, u32) {
        if let Some(&later) = self.ends.get(rank + Sorted::AHEAD) {
            prefetch(self.text.slots, later as usize);
            self.part.prefetch_prefix(later as usize);
        }
        let (slot, first) = (self.ends[rank] as usize, narrow(self.sets.entries.len()));
        if let Some(symbol) = self.text.symbol(slot) {
            self.sets.entries.push((symbol, State::prefix(slot + 1).to_word()));
        }
        (State::prefix(slot), first)
    }

    #[inline(always)]
    fn interval(
        &mut self,
        len: usize,
        ranks: Range<usize>,
        children: &[(State, u32)],
    ) -> (State, u32) {
        let (_, first) = children[0];
        self.sets.unite(first as usize, |meeting| {
            let next = &mut self.next_clones[meeting.code];
            *next += u32::from(meeting.is_second);
            Some(*next - 1)
        });
        let transitions = &self.sets.entries[first as usize..];
        self.transition_count += transitions.len();
        assert_sound(self.transition_count <= self.ends.len().saturating_mul(3));
        let children = children.iter().map(|&(child, _)| child);
        let (clone, index) = self.part.push(len, ranks.len(), transitions, children);
        self.starts[index] = narrow(ranks.start);
        (clone.into(), first)
    }

    fn bytes(&self) -> usize {
        self.part.bytes() + self.sets.bytes()
    }
}
