//! Maximal exact matches with any index, or with shards.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Primitives, ShardList, Wanted};

use super::scan::Scan;
use super::stream::{Pace, Searcher, Stream, unique_in_query};
use super::sweep::sweep;
use super::{Mem, MemFinder, Uniqueness};
use crate::matches::MaximalMatches;
use crate::rounds::Rounds;
use crate::until_error::until_error;
use crate::{Error, Matcher, Options, Pattern, Span, SubstringIndex, SuffixArray};

/// Finds the matches of a [`MemFinder`], in its order, with any structure or with shards.
///
/// | Reference | All matches | Unique ones |
/// |---|---|---|
/// | One array | As a `MemFinder` | The same |
/// | Arrays in shards | A `MemFinder` for each | A cursor's step for each symbol and shard |
/// | Succinct automata | Two steps for each symbol and shard, and two positions for each match | The same as for shards of arrays |
/// | Any other | The same, but it lists all occurrences of a window where a match starts or ends | The same |
///
/// # Examples
///
/// ```
/// use endpos_analysis::{MemSearch, Options, SuffixAutomaton, Uniqueness};
///
/// let reference = SuffixAutomaton::new("GATTACATTAG")?;
/// let search = MemSearch::new(&reference, 4, Uniqueness::None, &Options::new())?;
/// let mems = search.find(["CCATTAC"]).collect::<Result<Vec<_>, _>>()?;
/// assert!(mems.iter().map(|mem| (mem.start, mem.reference.offset, mem.len)).eq([(1, 5, 5), (2, 1, 5)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub struct MemSearch<'a, M: Matcher> {
    index: &'a M,
    window: usize,
    uniqueness: Uniqueness,
    /// One for each shard that is an array. It is empty if [spans](Self::unique) are used instead.
    finders: Vec<Option<MemFinder<'a, M::Symbol>>>,
    options: Options<'a>,
    /// The same, with the budget that is left for matches.
    sweeping: Options<'a>,
    table_bytes: usize,
}

impl<'a, M: Matcher> MemSearch<'a, M> {
    /// Prepares for matches of at least `min_len` symbols; 0 is as 1. For an array that takes O(n),
    /// and 1.3 bytes for each symbol.
    ///
    /// # Errors
    ///
    /// If it is cancelled or over the budget.
    pub fn new(
        index: &'a M,
        min_len: usize,
        uniqueness: Uniqueness,
        options: &Options<'a>,
    ) -> Result<Self, Error> {
        let shards = ShardList::of(index).indexes();
        let array = |shard: &'a M::__Shard| {
            shard.__primitives().as_any()?.downcast_ref::<SuffixArray<M::Symbol>>()
        };
        let window = min_len.max(1);
        let mut monitor = Monitor::new(options);
        for shard in shards {
            monitor = monitor.holding(shard.memory_usage().total())?;
        }
        let mut finders = Vec::new();
        let room = monitor.room();
        // A match that is unique in its shard need not be so in all.
        if uniqueness == Uniqueness::None || matches!(shards, [only] if array(only).is_some()) {
            for shard in shards {
                let finder = array(shard).map(|own| MemFinder::within(own, window, &mut monitor));
                finders.push(finder.transpose()?);
            }
        }
        let table_bytes = room - monitor.room();
        finders.iter_mut().flatten().for_each(|finder| finder.reserve_inverse(&mut monitor));
        let sweeping = Monitor::with_room(options, monitor.room());
        let options = options.clone();
        Ok(Self { index, window, uniqueness, finders, options, sweeping, table_bytes })
    }

    /// The bytes that it holds beside the index, for the command's budget.
    #[doc(hidden)]
    pub fn table_bytes(&self) -> usize {
        self.table_bytes
    }

    /// The matches of each query in turn, lazily and on all threads. An item is an error, and the
    /// last, if the work is cancelled or the matches at one offset of a query pass the budget.
    pub fn find<'q>(
        &'q self,
        queries: impl IntoIterator<Item: Pattern<M::Symbol>> + 'q,
    ) -> impl Iterator<Item = Result<Mem, Error>> + 'q {
        let next: Box<dyn FnMut() -> Result<Option<Mem>, Error>> = match self.finders.len() {
            0 => Box::new(self.unique(queries.into_iter())),
            _ => {
                let mut stream = Stream::new(self, queries.into_iter(), self.uniqueness);
                Box::new(move || stream.try_next())
            }
        };
        until_error(next)
    }

    /// A match whose string occurs once cannot be lengthened anywhere else either. So those are the
    /// query's maximal spans that have a count of 1.
    fn unique(
        &self,
        queries: impl Iterator<Item: Pattern<M::Symbol>>,
    ) -> impl FnMut() -> Result<Option<Mem>, Error> {
        let mut spans =
            MaximalMatches::new(Rounds::new(self.index, queries, Wanted::Maximal(self.window)));
        let monitor = Monitor::new(&self.options);
        let mut next = move || -> Result<Option<Mem>, Error> {
            while let Some(Span { query, start, end, count, source }) =
                spans.try_next(Some(monitor))?
            {
                if count == 1 {
                    return Ok(Some(Mem { query, start, len: end - start, reference: source }));
                }
            }
            Ok(None)
        };
        let mut ready = Vec::new().into_iter();
        let mut ahead = None;
        move || {
            if self.uniqueness != Uniqueness::InBoth {
                return next();
            }
            while ready.len() == 0 {
                let Some(first) = ahead.take().map_or_else(&mut next, |own| Ok(Some(own)))? else {
                    break;
                };
                let mut of_query = vec![first];
                while let Some(mem) = next()? {
                    if mem.query != first.query {
                        ahead = Some(mem);
                        break;
                    }
                    of_query.push(mem);
                }
                ready = unique_in_query(of_query).into_iter();
            }
            Ok(ready.next())
        }
    }
}

crate::opaque_debug!(MemSearch<'a, M: Matcher>);

/// One shard's search of a section, and the matches that it has found but not handed on.
pub(super) struct Lane<S> {
    scan: Scan<S>,
    found: VecDeque<Mem>,
}

impl<M: Matcher> Searcher<M::Symbol> for &MemSearch<'_, M> {
    type Section = Vec<Lane<M::Symbol>>;

    fn window(&self) -> usize {
        self.window
    }

    fn section(
        &self,
        query: usize,
        symbols: &Arc<[M::Symbol]>,
        starts: Range<usize>,
    ) -> Self::Section {
        let lane = |_| Lane {
            scan: Scan::new(query, symbols.clone(), starts.clone()),
            found: VecDeque::new(),
        };
        self.finders.iter().map(lane).collect()
    }

    fn resume(&self, lanes: &mut Self::Section, pace: Pace) -> Result<(Vec<Mem>, bool), Error> {
        let monitor = Monitor::new(&self.sweeping);
        monitor.check_cancelled()?;
        let shards = ShardList::of(self.index).numbered().zip(&self.finders);
        let mut held: usize = lanes.iter().map(|lane| lane.found.len()).sum();
        for (Lane { scan, found }, ((first_document, shard), finder)) in
            lanes.iter_mut().zip(shards)
        {
            // The shards share the pace. Once the section is wanted, each of them must get on.
            let matches = match pace.is_alone {
                true => pace.matches.div_ceil(self.finders.len()),
                false => pace.matches.saturating_sub(held),
            };
            if scan.is_done() || !found.is_empty() || matches == 0 {
                continue;
            }
            let pace = Pace { matches, ..pace };
            let mut own = match finder {
                Some(finder) => scan.resume(finder, self.uniqueness, pace),
                None => {
                    let (query, starts) = scan.rest();
                    let monitor = monitor.holding(2 * held * size_of::<Mem>())?;
                    sweep(shard.__primitives(), query, starts, (self.window, pace), monitor)?
                }
            };
            held += own.len();
            own.iter_mut().for_each(|mem| mem.reference.document += first_document);
            *found = own.into();
        }

        // A match is ready if no shard can still find one that comes before it.
        let unfinished = lanes.iter().enumerate().filter(|(_, lane)| !lane.scan.is_done());
        let frontier = unfinished.map(|(shard, lane)| (lane.scan.next_start(), shard)).min();
        let mut ready = Vec::new();
        for (shard, Lane { found, .. }) in lanes.iter_mut().enumerate() {
            let is_ready = |mem: &Mem| frontier.is_none_or(|next| (mem.start, shard) <= next);
            ready.extend(found.drain(..found.partition_point(is_ready)));
        }
        ready.sort_by_key(|mem| mem.start);
        Ok((ready, frontier.is_none()))
    }
}
