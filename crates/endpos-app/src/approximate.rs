//! Counting and finding patterns with mismatches or IUPAC codes, many at a time.

use endpos::analysis::{ApproximateOccurrence, ApproximateSearch, Strand};
use endpos::{Options, Shards, Symbol};
use endpos_core::internal::progress::Monitor;
use endpos_storage::{map_on_threads, thread_count};

use crate::any::{any, each};
use crate::search::{FEW, ahead};
use crate::{Batch, Error, Indexes, Result, Stream, Symbols, Which};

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
    /// Whether a plain [`Search`](crate::Search) will do, which is quicker.
    pub fn is_exact(self) -> bool {
        self.mismatches == 0 && !self.iupac
    }
}

type Typed<'a, S> = ApproximateSearch<'a, Shards<S>>;

/// An [`ApproximateSearch`] of any symbol type. The budget of each call is shared by its threads and
/// strands.
pub struct Approximate<'a>(any!(Typed<'a>));

impl<'a> Approximate<'a> {
    /// A search of these indexes.
    pub fn new(indexes: &'a Indexes, tolerance: Tolerance) -> Result<Self> {
        Ok(Self(each!(shards = &indexes.shards; wrap => {
            let search = Typed::new(shards, tolerance.mismatches);
            let search = if tolerance.iupac { search.iupac()? } else { search };
            wrap(if tolerance.both_strands { search.both_strands()? } else { search })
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
        let find = |pattern| -> Result<Stream<'_, Result<ApproximateOccurrence>>> {
            let all = self.occurrences(pattern, options)?;
            Ok(match which {
                Which::Earliest(limit) => Box::new(all.take(limit)),
                Which::Last => Box::new(all.last().into_iter()),
            })
        };
        let few = |pattern| find(pattern)?.take(FEW).collect::<Result<Vec<_>>>();
        let patterns = patterns.each();
        for (number, (pattern, few)) in ahead(&patterns, few).enumerate() {
            let few = few?;
            if few.len() < FEW {
                few.into_iter().try_for_each(|found| visit(number, found))?;
            } else {
                find(pattern)?.try_for_each(|found| visit(number, found?))?;
            }
        }
        Ok(())
    }

    fn occurrences<'s>(
        &'s self,
        pattern: &'s Symbols<'_>,
        options: &'s Options<'s>,
    ) -> Result<Stream<'s, Result<ApproximateOccurrence>>> {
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
