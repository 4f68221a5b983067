//! Every state of an automaton with its end positions in order.
//!
//! A state ends wherever its children in the link tree end. So its set is made by merging small
//! into large: take over the set of its largest child, and add the positions of the others. A
//! position is added again only when its set at least doubles, so O(log n) times.
//!
//! Going from a state to its link for as long as it is the largest child traces a *heavy path*. The
//! paths share nothing, so they are walked one after another with a single set.
//!
//! In `banana`, `ana` ends at 4 and 6, and is the largest child of `a`. So one path starts at `ana`
//! with the set {4, 6}, and goes on to `a` by adding only 2. `an`, with {3, 5}, is a path by
//! itself.
//!
//! The automaton already keeps each state's positions as an unordered range of one array, inside
//! its link's range. At each state the set holds exactly that range, so a step to the link adds
//! what lies on either side of it.

use std::iter::FusedIterator;
use std::ops::RangeInclusive;

use endpos_automaton::internal::{CloneId, FinishedGraph, State};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_storage::narrow;

use crate::slot_set::SlotSet;
use crate::{Error, Options, Position, SubstringIndex, SuffixAutomaton, Symbol};

/// Non-empty substrings that end at the same positions: the suffixes of the longest, down to some
/// length. It is a state of the automaton, as [`for_each_class`] shows it. A method takes O(1)
/// unless it says otherwise.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixAutomaton, for_each_class};
///
/// let mut found = Vec::new();
/// for_each_class(&SuffixAutomaton::new("banana")?, 2, |class| {
///     let ends = Vec::from_iter(class.ends().map(|end| end.offset));
///     found.push((class.longest().to_vec(), class.lens(), class.count(), ends));
/// });
/// // `na` and `ana` end at the same two places.
/// assert!(found.contains(&(b"ana".to_vec(), 2..=3, 2, vec![4, 6])));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
#[derive(Clone)]
pub struct Class<'a, S: Symbol> {
    tape: &'a Tape<S>,
    /// The slots just past its occurrences.
    pub(crate) ends: &'a SlotSet,
    /// The least and the greatest of them.
    pub(crate) extremes: (usize, usize),
    count: usize,
    lens: RangeInclusive<usize>,
}

impl<'a, S: Symbol> Class<'a, S> {
    /// The lengths of its substrings; there is one of each.
    pub fn lens(&self) -> RangeInclusive<usize> {
        self.lens.clone()
    }

    /// Its longest substring.
    pub fn longest(&self) -> &'a [S] {
        let (end, _) = self.extremes;
        &self.tape.slots()[end - self.lens.end()..end]
    }

    /// How often each of its substrings occurs.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The positions just past its occurrences, in order. O(log n / log 64) for each.
    pub fn ends(&self) -> ClassEnds<'a, S> {
        ClassEnds { tape: self.tape, ends: self.ends, from: 0 }
    }

    /// The first of its [`ends`](Self::ends) that is not before `from`, which may lie past the end
    /// of its document. O(log n / log 64).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_analysis::{Position, SuffixAutomaton, for_each_class};
    ///
    /// // Only `a` occurs three times. It ends at 2, 4 and 6.
    /// let mut next = None;
    /// for_each_class(&SuffixAutomaton::new("banana")?, 3, |class| {
    ///     next = class.next_end(Position { document: 0, offset: 3 });
    /// });
    /// assert_eq!(next, Some(Position { document: 0, offset: 4 }));
    /// # Ok::<(), endpos_analysis::Error>(())
    /// ```
    pub fn next_end(&self, from: Position) -> Option<Position> {
        let extent = (from.document < self.tape.document_count())
            .then(|| self.tape.extent(from.document))?;
        let slot = extent.start + from.offset.min(extent.len() + 1);
        Some(self.tape.position(self.ends.next_from(slot)?))
    }
}

/// The iterator of [`Class::ends`].
#[derive(Clone)]
pub struct ClassEnds<'a, S: Symbol> {
    tape: &'a Tape<S>,
    ends: &'a SlotSet,
    from: usize,
}

impl<S: Symbol> Iterator for ClassEnds<'_, S> {
    type Item = Position;

    fn next(&mut self) -> Option<Position> {
        let slot = self.ends.next_from(self.from)?;
        self.from = slot + 1;
        Some(self.tape.position(slot))
    }
}

impl<S: Symbol> FusedIterator for ClassEnds<'_, S> {}
crate::opaque_debug!(Class<'a, S: Symbol>);
crate::opaque_debug!(ClassEnds<'a, S: Symbol>);

/// Visits every [`Class`] with at least `min_count` occurrences, in no particular order; 0 is as 1.
/// O(n log n) in all, however large the sets are, in at most 4.2 bytes for each symbol.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixAutomaton, for_each_class};
///
/// // The repeats whose first two occurrences stand side by side.
/// let mut squares = Vec::new();
/// for_each_class(&SuffixAutomaton::new("a papaya")?, 2, |class| {
///     let ends: Vec<_> = class.ends().take(2).collect();
///     let gap = ends[1].offset - ends[0].offset;
///     if class.lens().contains(&gap) {
///         squares.push(class.longest()[class.longest().len() - gap..].to_vec());
///     }
/// });
/// assert_eq!(squares, [b"pa"]);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn for_each_class<S: Symbol>(
    automaton: &SuffixAutomaton<S>,
    min_count: usize,
    visit: impl FnMut(&Class<'_, S>),
) {
    Monitor::without_options(|options| for_each_class_with(automaton, min_count, options, visit));
}

/// [`for_each_class`] with progress, cancellation and a memory budget.
///
/// # Errors
///
/// If it is cancelled or over the budget.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{ErrorKind, Options, SuffixAutomaton, for_each_class_with};
///
/// let automaton = SuffixAutomaton::new("banana")?;
/// let options = Options::new().memory_budget(16);
/// let error = for_each_class_with(&automaton, 2, &options, |_| ()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::OverBudget);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn for_each_class_with<S: Symbol>(
    automaton: &SuffixAutomaton<S>,
    min_count: usize,
    options: &Options<'_>,
    mut visit: impl FnMut(&Class<'_, S>),
) -> Result<(), Error> {
    let tape = Tape::of(automaton.text());
    let graph = FinishedGraph::of(automaton);
    let slots = tape.slots().len();
    let working = size_of::<CloneId>() * graph.clone_count() + SlotSet::bytes_for(slots);
    let monitor = Monitor::for_index(options, automaton)?.holding(working)?;
    let is_wanted = |clone| clone != CloneId::ROOT && graph.count(clone) >= min_count;
    let heavy = heavy_children(graph, is_wanted, monitor)?;
    let mut set = SlotSet::new(slots);

    monitor.each("merging positions", graph.clone_count(), |index| {
        let mut clone = CloneId::new(index);
        // A path starts at its lowest state, which has no wanted child.
        if heavy[index] != CloneId::ROOT || !is_wanted(clone) {
            return;
        }
        // Each state's positions are a range of one array, around those of its children.
        let all = graph.ends();
        let start = graph.range_of(clone).start;
        let mut held = start..start;
        let mut extremes = (usize::MAX, 0);
        loop {
            let range = graph.range_of(clone);
            let link = graph.link(clone);
            for &slot in all[range.start..held.start].iter().chain(&all[held.end..range.end]) {
                set.insert(slot as usize);
                extremes = (extremes.0.min(slot as usize), extremes.1.max(slot as usize));
            }
            held = range;
            let lens = graph.len(link) + 1..=graph.len(clone);
            visit(&Class { tape, ends: &set, extremes, count: held.len(), lens });
            if link == CloneId::ROOT || heavy[link.index()] != clone {
                return set.clear(&all[held]);
            }
            clone = link;
        }
    })?;

    // A prefix of a document that occurs only once has a class with one position.
    monitor.each("visiting prefixes", if min_count > 1 { 0 } else { slots }, |slot| {
        let lens = graph.len(graph.link(State::prefix(slot))) + 1..=tape.position(slot).offset;
        if !lens.is_empty() {
            set.insert(slot);
            visit(&Class { tape, ends: &set, extremes: (slot, slot), count: 1, lens });
            set.clear(&[narrow(slot)]);
        }
    })
}

/// For each clone, its wanted child with the most positions, or else the root.
fn heavy_children<S: Symbol>(
    graph: FinishedGraph<'_, S>,
    is_wanted: impl Fn(CloneId) -> bool,
    monitor: Monitor<'_>,
) -> Result<Vec<CloneId>, Error> {
    let mut heavy = vec![CloneId::ROOT; graph.clone_count()];
    monitor.each("weighing states", graph.clone_count(), |index| {
        let child = CloneId::new(index);
        if is_wanted(child) {
            let best = &mut heavy[graph.link(child).index()];
            if *best == CloneId::ROOT || graph.count(child) > graph.count(*best) {
                *best = child;
            }
        }
    })?;
    Ok(heavy)
}
