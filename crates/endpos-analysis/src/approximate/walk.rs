//! Finds a pattern's occurrences with at most k mismatches by *suffix filters* (Kärkkäinen and Na,
//! 2007).
//!
//! Cut the pattern into k + 1 pieces. One of them must match exactly, and more is true: there is a
//! piece from which on the mismatches grow like a staircase, with none in that piece, at most one in
//! the first two, at most two in the first three, and so on. So the index is walked from each piece to
//! the pattern's end, within that bound. For k = 2:
//!
//! ```text
//! pattern    GATTA CAGGC TCAACCGTTA
//! walk 0     0     ≤ 1   ≤ 2
//! walk 1           0     ≤ 1
//! walk 2                 0
//! ```
//!
//! A walk branches only once its string is rare. The last has only its own piece to rule places out,
//! so that piece is the longest. What a walk leaves are *candidates*, which are compared with the text.
//!
//! At its bound, a walk must follow the pattern to the end of the piece. It *leaps* there by a search
//! for its whole string, since several searches can take turns where steps would wait for each other.
//! In DNA the walks begin with such searches too: see [`seeds`](mod@super::seeds).

use std::borrow::Cow;
use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Locus, Primitives};

use super::candidates::Candidates;
use super::seeds::{Leaps, Pieces, seeds};
use super::{ApproximatePattern, Hit};
use crate::{Error, Symbol};

/// What a walk costs, in symbols of a scan of the text.
#[derive(Clone, Copy)]
struct Costs {
    step: usize,
    candidate: usize,
    /// With so few occurrences, a string's candidates cost less than walking on.
    few: usize,
    /// With so few to be expected, a string is long enough for a seed.
    rare: usize,
}

const WITH_TEXT: Costs = Costs { step: 128, candidate: 4, few: 160, rare: 32 };
/// A succinct automaton takes dozens of steps to locate a candidate and to read it.
const WITHOUT_TEXT: Costs = Costs { step: 4, candidate: 64, few: 0, rare: 1 };

/// The most leaps that are searched for together.
const LEAPS: usize = 32;
/// A leap reads again what its walk has read, so a walk that has come further takes steps.
const MAX_REREAD: usize = 32;

/// What a walk has read: the pattern from the piece `first` on, but for some places.
#[derive(Clone)]
struct Path<S> {
    first: usize,
    mismatches: Vec<(usize, S)>,
}

/// The occurrences in order, unless a scan of the text would be quicker or they pass the budget.
pub(super) fn walk<S: Symbol, I: Primitives<S>>(
    index: &I,
    pattern: &ApproximatePattern<S>,
    most: usize,
    monitor: Monitor<'_>,
) -> Result<Option<Vec<Hit>>, Error> {
    if pattern.len() < most.saturating_add(2) {
        return Ok(None);
    }
    let mut costs = if index.stored_text().is_some() { WITH_TEXT } else { WITHOUT_TEXT };
    let mut allowance = index.documents().slot_count();
    if monitor.is_in_sections() {
        costs.few = costs.few.min(2);
        costs.rare = 1;
        allowance = usize::MAX;
    }
    let piece_len = piece_len(index, pattern, most, costs);
    // The list may be half empty.
    let most_hits = monitor.room() / (2 * size_of::<Hit>());
    let mut candidates = Candidates::new(index, pattern, most, piece_len);

    let pieces = pattern.plain().map(|symbols| Pieces { symbols, last: most, len: piece_len });
    let rare_len = (index.documents().slot_count() / costs.rare).max(1).ilog(4) as usize + 1;
    let seeds = pieces.and_then(|pieces| seeds(index, pieces, rare_len));
    let begin = |first| (index.empty_locus(), Path { first, mismatches: Vec::new() });
    let mut waiting = if seeds.is_some() { Vec::new() } else { (0..=most).map(begin).collect() };
    let mut leaps = seeds.unwrap_or_default();
    while !(waiting.is_empty() && leaps.strings.is_empty()) {
        let Some((locus, path)) = waiting.pop_if(|_| leaps.strings.len() < LEAPS) else {
            land(index, pattern, piece_len, &mut leaps, &mut waiting);
            continue;
        };
        let start = path.first * piece_len;
        let place = start + locus.len;
        let count = index.count_at(locus);
        let is_last = place == pattern.len() || count <= costs.few;
        let cost = if is_last { count.saturating_mul(costs.candidate) } else { costs.step };
        if cost > allowance || (is_last && candidates.len() + count > most_hits) {
            return Ok(None);
        }
        allowance -= cost;
        monitor.check_cancelled()?;

        let piece = (place / piece_len).min(most);
        if is_last {
            candidates.add(locus, path.first, path.mismatches.len());
        } else if path.mismatches.len() < piece - path.first {
            index.for_each_longer(locus, &mut |symbol, longer| {
                let mut path = path.clone();
                path.mismatches.extend(pattern.differs(place, symbol).then_some((place, symbol)));
                waiting.push((longer, path));
            });
        } else if let Some(pieces) = pieces.filter(|_| locus.len <= MAX_REREAD) {
            let string = leaps.push(path.first, &pieces.symbols[start..pieces.end_of(piece)]);
            path.mismatches.iter().for_each(|&(own, symbol)| string[own - start] = symbol);
        } else {
            let longer = pattern.set(place).iter().filter_map(|&own| index.lengthen(locus, own));
            waiting.extend(longer.map(|longer| (longer, path.clone())));
        }
    }
    Ok(Some(candidates.finish()))
}

/// Takes the leaps, and lets those wait whose strings occur.
fn land<S: Symbol, I: Primitives<S>>(
    index: &I,
    pattern: &ApproximatePattern<S>,
    piece_len: usize,
    leaps: &mut Leaps<S>,
    waiting: &mut Vec<(Locus<I::Place>, Path<S>)>,
) {
    let string = |(_, range): &(_, Range<usize>)| Cow::from(&leaps.symbols[range.clone()]);
    let strings = Vec::from_iter(leaps.strings.iter().map(string));
    let loci = index.locate_batch(&strings);
    for ((&(first, _), string), locus) in leaps.strings.iter().zip(&strings).zip(loci) {
        let Some(locus) = locus else { continue };
        let places = (first * piece_len..).zip(string.iter().copied());
        let mismatches = places.filter(|&(place, symbol)| pattern.differs(place, symbol)).collect();
        waiting.push((locus, Path { first, mismatches }));
    }
    leaps.symbols.clear();
    leaps.strings.clear();
}

/// The length of each piece but the last. Long ones make the walks short, but they must leave the last
/// enough to be rare. That one never needs more than twice the others' length.
fn piece_len<S: Symbol>(
    index: &impl Primitives<S>,
    pattern: &ApproximatePattern<S>,
    most: usize,
    costs: Costs,
) -> usize {
    let least = pattern.len() / (most + 2);
    let leaves_enough = |&len: &usize| {
        pattern
            .plain()
            .is_some_and(|plain| index.count_one(&plain[most * len..]) <= costs.few.max(1))
    };
    let even = pattern.len() / (most + 1);
    (least + 1..=even).rev().take(3).find(leaves_enough).unwrap_or(least)
}
