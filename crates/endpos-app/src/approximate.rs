//! Counting and finding patterns with mismatches or IUPAC codes, many at a time.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use endpos::analysis::{ApproximateOccurrence, ApproximateSearch, Strand};
use endpos::{Options, Shards, Symbol};
use endpos_core::internal::progress::Monitor;
use endpos_storage::{map_on_threads, thread_count};

use crate::any::{any, each};
use crate::{Batch, Error, Indexes, Result, Symbols, Which};

/// What counts as an occurrence of a pattern. The default is an exact one on the stored strand.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tolerance {
    /// The most substitutions.
    pub mismatches: usize,
    /// Whether a pattern's IUPAC code matches the bases that it stands for.
    pub iupac: bool,
    /// Whether its reverse complement counts too.
    pub both_strands: bool,
}

impl Tolerance {
    /// Whether it allows nothing but the pattern itself, on either strand.
    pub fn is_exact(self) -> bool {
        self.mismatches == 0 && !self.iupac
    }
}

type Typed<'a, S> = ApproximateSearch<'a, Shards<S>>;

/// A pattern's occurrences, which one thread may begin to take and another finish.
type Found<'a> = Box<dyn Iterator<Item = Result<ApproximateOccurrence>> + Send + 'a>;

/// The most occurrences that wait for their turn, on all threads together.
const AHEAD: usize = 1 << 16;

/// An [`ApproximateSearch`] of any symbol type. The budget of each call is shared by its threads and
/// strands.
pub struct Approximate<'a>(any!(Typed<'a>));

impl<'a> Approximate<'a> {
    /// A search of these indexes.
    pub fn new(indexes: &'a Indexes, tolerance: Tolerance) -> Result<Self> {
        Ok(Self(each!(shards = &indexes.shards; wrap => {
            let search = Typed::new(shards, tolerance.mismatches);
            wrap(search.iupac(tolerance.iupac)?.both_strands(tolerance.both_strands)?)
        })))
    }

    /// How often each pattern occurs on the forward strand, and on the reverse one.
    pub fn counts(&self, patterns: &Batch, options: &Options<'_>) -> Result<Vec<[usize; 2]>> {
        let options = &shared(options);
        let count = |pattern| {
            let mut counts = [0; 2];
            for found in self.occurrences(pattern, options)? {
                counts[usize::from(found?.strand == Strand::Reverse)] += 1;
            }
            Ok(counts)
        };
        let patterns = patterns.each();
        let counts =
            map_on_threads(patterns.chunks(16), |few| Vec::from_iter(few.iter().map(count)));
        counts.into_iter().flatten().collect()
    }

    /// Gives `visit` some occurrences of each pattern in turn, after the pattern's number.
    pub fn find<E: From<Error>>(
        &self,
        patterns: &Batch,
        which: Which,
        options: &Options<'_>,
        visit: &mut dyn FnMut(usize, ApproximateOccurrence) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let options = &shared(options);
        let find = |pattern| match (self.occurrences(pattern, options), which) {
            (Ok(all), Which::Earliest(limit)) => Box::new(all.take(limit)) as Found<'_>,
            (Ok(all), Which::Last) => Box::new(all.last().into_iter()),
            (Err(error), _) => Box::new(std::iter::once(Err(error))),
        };
        let patterns = patterns.each();
        let next_number = AtomicUsize::new(0);
        // A thread takes patterns until it holds its share of occurrences. It then leaves its last
        // search unfinished, so no pattern is searched for twice, and each thread has one open.
        let search_ahead = |_thread| {
            let mut begun = Vec::new();
            let mut room = AHEAD.div_ceil(thread_count());
            while room > 0 {
                let number = next_number.fetch_add(1, Relaxed);
                let Some(pattern) = patterns.get(number) else { break };
                let mut all = find(pattern);
                let first = Vec::from_iter(all.by_ref().take(room));
                let has_failed = first.last().is_some_and(Result::is_err);
                room = if has_failed { 0 } else { room - first.len() };
                let rest = (room == 0).then_some(all);
                begun.push((number, (first, rest)));
            }
            begun
        };
        while next_number.load(Relaxed) < patterns.len() {
            let begun = map_on_threads(0..thread_count().min(patterns.len()), search_ahead);
            let mut begun = Vec::from_iter(begun.into_iter().flatten());
            begun.sort_unstable_by_key(|&(number, _)| number);
            for (number, (first, rest)) in begun {
                let mut all = first.into_iter().chain(rest.into_iter().flatten());
                all.try_for_each(|found| visit(number, found?))?;
            }
        }
        Ok(())
    }

    fn occurrences<'s>(
        &'s self,
        pattern: &'s Symbols<'_>,
        options: &'s Options<'s>,
    ) -> Result<Found<'s>> {
        each!(search = &self.0 => {
            Ok(Box::new(search.occurrences(pattern.typed(), options)?.map(|found| Ok(found?))))
        })
    }
}

/// The options of one strand on one thread.
fn shared<'a>(options: &Options<'a>) -> Options<'a> {
    Monitor::with_room(options, Monitor::new(options).room() / (2 * thread_count()))
}

impl Batch {
    fn each(&self) -> Vec<Symbols<'_>> {
        fn wrapped<'b, S: Symbol>(batch: &'b Batch, _: &[S]) -> Vec<Symbols<'b>>
        where
            &'b [S]: Into<Symbols<'b>>,
        {
            batch.sequences::<S>().map(Into::into).collect()
        }
        each!(symbols = &self.symbols => wrapped(self, symbols))
    }
}
