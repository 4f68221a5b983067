//! The questions about patterns as users write them.

use endpos::analysis::internal::{in_order, in_order_on_strands};
use endpos::analysis::{ApproximateOccurrence, BothStrands, Strand};
use endpos::{Options, Position, Shards, Symbol};
use endpos_core::internal::progress::Monitor;
use endpos_formats::WrittenPattern;
use endpos_storage::map_on_threads;

use crate::any::{any, each};
use crate::queries::numbered;
use crate::{Approximate, Indexes, Result, Stream, Tolerance};

/// Searches an index for written patterns, on the stored strand or on both, exactly or not. A
/// pattern with an id that is too large for the text's type occurs nowhere.
pub struct Search<'a> {
    indexes: &'a Indexes,
    tolerance: Tolerance,
    exact: any!(Typed<'a>),
    /// What counts and finds, if the tolerance needs more than the exact search, which is quicker.
    approximate: Option<Approximate<'a>>,
}

/// An occurrence, exact or not.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// Its left end.
    pub position: Position,
    /// Whether it is the pattern's, or its reverse complement's.
    pub strand: Strand,
    /// Its number of substitutions.
    pub mismatches: usize,
}

/// Which of a pattern's occurrences to list.
#[derive(Clone, Copy, Debug)]
pub enum Which {
    /// At most so many of the first.
    Earliest(usize),
    /// The last.
    Last,
}

/// The length of a pattern that was used, and each symbol that follows with its count.
type Next = (usize, Vec<(u32, usize)>);

struct Typed<'a, S: Symbol> {
    shards: &'a Shards<S>,
    strands: Option<BothStrands<'a, Shards<S>>>,
}

impl<'a> Search<'a> {
    /// An exact search of the stored strand.
    pub fn new(indexes: &'a Indexes) -> Self {
        Self::of(indexes, Tolerance::default(), None)
    }

    /// A search whose [`counts`](Self::counts) and [`find`](Self::find) have this tolerance. It looks
    /// which letters the text has, so one should serve all patterns.
    pub fn with_tolerance(indexes: &'a Indexes, tolerance: Tolerance) -> Result<Self> {
        let approximate = (!tolerance.is_exact()).then(|| Approximate::new(indexes, tolerance));
        Ok(Self::of(indexes, tolerance, approximate.transpose()?))
    }

    fn of(
        indexes: &'a Indexes,
        tolerance: Tolerance,
        approximate: Option<Approximate<'a>>,
    ) -> Self {
        // Codes need the same letters as the other strand does, so the strands check those too.
        let needs_bases = tolerance.both_strands || tolerance.iupac;
        let exact = each!(shards = &indexes.shards; wrap => {
            wrap(Typed { shards, strands: needs_bases.then(|| BothStrands::new(&**shards)) })
        });
        Self { indexes, tolerance, exact, approximate }
    }

    /// What it searches.
    pub fn indexes(&self) -> &'a Indexes {
        self.indexes
    }

    /// What it takes for an occurrence.
    pub fn tolerance(&self) -> Tolerance {
        self.tolerance
    }

    /// Checks that a pattern can be searched for: with codes or both strands, it must be nucleotides.
    pub fn check(&self, pattern: &WrittenPattern) -> Result<()> {
        each!(Typed { strands, .. } = &self.exact => if let Some(strands) = strands {
            strands.reverse_complement(on_strands(pattern))?;
        });
        Ok(())
    }

    /// Whether a pattern occurs on a strand that an exact search looks at.
    pub fn contains(&self, pattern: &WrittenPattern) -> bool {
        each!(search = &self.exact => search.contains(pattern))
    }

    /// How often each pattern occurs on the forward strand, and on the reverse one if that is
    /// searched.
    pub fn counts(
        &self,
        patterns: &[WrittenPattern],
        options: &Options<'_>,
    ) -> Result<Vec<[usize; 2]>> {
        match &self.approximate {
            Some(search) => search.counts(&self.indexes.batch_of(patterns)?, options),
            None => each!(search = &self.exact => search.counts(patterns)),
        }
    }

    /// Gives `visit` some occurrences of each pattern in turn, by position and then by strand. The
    /// budget is for putting them in order.
    pub fn find<E: From<crate::Error>>(
        &self,
        patterns: &[WrittenPattern],
        which: Which,
        options: &Options<'_>,
        visit: &mut dyn FnMut(&WrittenPattern, Site) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        if let Some(search) = &self.approximate {
            let batch = self.indexes.batch_of(patterns)?;
            return search.find(&batch, which, options, &mut |number, found| {
                let ApproximateOccurrence { position, strand, mismatches, .. } = found;
                visit(&patterns[number], Site { position, strand, mismatches })
            });
        }
        // Each strand's occurrences are put in order on their own.
        let strands = 1 + usize::from(self.tolerance.both_strands);
        let options = &Monitor::with_room(options, Monitor::new(options).room() / strands);
        let find = |pattern| each!(search = &self.exact => search.find(pattern, which, options));
        let has_few = |pattern: &WrittenPattern| {
            !matches!(which, Which::Earliest(FEW..))
                || self
                    .counts(std::slice::from_ref(pattern), options)
                    .is_ok_and(|own| own[0][0] + own[0][1] < FEW)
        };
        let few = |pattern| has_few(pattern).then(|| find(pattern)?.collect::<Result<Vec<_>>>());
        for (pattern, few) in ahead(patterns, few) {
            let all = match few {
                Some(few) => Box::new(few?.into_iter().map(Ok)),
                None => find(pattern)?,
            };
            for found in all {
                let (position, strand) = found?;
                visit(pattern, Site { position, strand, mismatches: 0 })?;
            }
        }
        Ok(())
    }

    /// [`next`](Self::next) for each pattern in turn.
    pub fn next_of_each<'p>(
        &'p self,
        patterns: &'p [WrittenPattern],
        backs_off: bool,
    ) -> impl Iterator<Item = (&'p WrittenPattern, Next)> {
        let few =
            move |pattern| Some(self.next(pattern, backs_off)).filter(|own| own.1.len() < FEW);
        let all = move |(pattern, few): (_, Option<_>)| {
            (pattern, few.unwrap_or_else(|| self.next(pattern, backs_off)))
        };
        ahead(patterns, few).map(all)
    }

    /// What follows a pattern on the forward strand, or if it `backs_off`, what follows its longest
    /// suffix that anything does: the length that was used, and each symbol's number and count.
    pub fn next(&self, pattern: &WrittenPattern, backs_off: bool) -> Next {
        each!(search = &self.exact => search.next(pattern, backs_off))
    }

    /// `U` if the text is DNA and `T` if it is RNA: the base that it has none of.
    pub fn foreign_base(&self) -> Option<u8> {
        let has = |letter| each!(search = &self.exact => search.count_letter(letter)) > 0;
        let base = match (has(b'T'), has(b'U')) {
            (true, false) => b'U',
            (false, true) => b'T',
            _ => return None,
        };
        self.is_nucleotides().then_some(base)
    }

    /// Whether the text has bytes that no text has, as tokens do that were read as raw bytes.
    pub fn is_binary(&self) -> bool {
        (0..8).any(|byte| each!(search = &self.exact => search.count_letter(byte)) > 0)
    }

    /// Whether sequences are DNA or RNA. Bases are then nearly all of their letters, but in
    /// proteins about a quarter. N counts for neither, since it may fill most of an assembly.
    pub fn is_nucleotides(&self) -> bool {
        const BASES: &[u8] = b"ACGTU";
        let count = |letter: u8| each!(search = &self.exact => search.count_letter(letter));
        let bases: usize = BASES.iter().copied().map(count).sum();
        let others = (b'A'..=b'Z').filter(|letter| !BASES.contains(letter) && *letter != b'N');
        bases / 3 > others.map(count).sum()
    }
}

/// Answers with fewer rows are found ahead, on all threads. Others are found when their turn comes,
/// so that only one is held.
const FEW: usize = 256;

/// Each pattern with the result of `work`, which runs on all threads.
fn ahead<'p, P: Sync, T: Send>(
    patterns: &'p [P],
    work: impl Fn(&'p P) -> T + Sync,
) -> impl Iterator<Item = (&'p P, T)> {
    patterns.chunks(1 << 10).flat_map(move |some| {
        let results = map_on_threads(some.chunks(16), |few| Vec::from_iter(few.iter().map(&work)));
        some.iter().zip(results.into_iter().flatten())
    })
}

/// Only an id can be too large, and a search of both strands refuses tokens whatever they are.
fn on_strands<S: Symbol>(pattern: &WrittenPattern) -> Vec<S> {
    pattern.symbols().unwrap_or_default()
}

impl<S: Symbol> Typed<'_, S> {
    fn contains(&self, pattern: &WrittenPattern) -> bool {
        let Some(forward) = pattern.symbols::<S>() else { return false };
        match &self.strands {
            Some(strands) => strands.contains(&forward).unwrap_or(false),
            None => self.shards.contains(&forward),
        }
    }

    fn counts(&self, patterns: &[WrittenPattern]) -> Result<Vec<[usize; 2]>> {
        if let Some(strands) = &self.strands {
            return Ok(strands.count_many(patterns.iter().map(on_strands))?);
        }
        let symbols: Vec<_> = patterns.iter().map(WrittenPattern::symbols::<S>).collect();
        let mut counts = self.shards.count_many(symbols.iter().flatten()).into_iter();
        let count = |symbols: &Option<_>| symbols.as_ref().and_then(|_| counts.next()).unwrap_or(0);
        Ok(symbols.iter().map(count).map(|forward| [forward, 0]).collect())
    }

    fn find<'s>(
        &'s self,
        pattern: &WrittenPattern,
        which: Which,
        options: &'s Options<'s>,
    ) -> Result<Stream<'s, Result<(Position, Strand)>>> {
        let Some(pattern) = pattern.symbols::<S>() else { return Ok(Box::new(std::iter::empty())) };
        let forward = |at| (at, Strand::Forward);
        Ok(match (&self.strands, which) {
            (Some(strands), Which::Earliest(limit)) => {
                Box::new(in_order_on_strands(strands, pattern, limit, options)?.map(|own| Ok(own?)))
            }
            (Some(strands), Which::Last) => Box::new(strands.rfind(pattern)?.into_iter().map(Ok)),
            (None, Which::Earliest(limit)) => Box::new(
                in_order(self.shards, pattern, limit, options).map(move |at| Ok(forward(at?))),
            ),
            (None, Which::Last) => {
                Box::new(self.shards.rfind(pattern).map(forward).into_iter().map(Ok))
            }
        })
    }

    fn next(&self, pattern: &WrittenPattern, backs_off: bool) -> Next {
        if !backs_off {
            let whole =
                |symbols: Vec<S>| (symbols.len(), numbered(self.shards.continuations(symbols)));
            return pattern.symbols().map(whole).unwrap_or_default();
        }
        let mut cursor = self.shards.cursor();
        for symbol in pattern.each_symbol() {
            match symbol {
                Some(symbol) => _ = cursor.push(symbol),
                None => cursor.reset(),
            }
        }
        (cursor.back_off(), numbered(cursor.continuations()))
    }

    /// How often an ASCII letter occurs, in either case.
    fn count_letter(&self, letter: u8) -> usize {
        let cases = [letter, letter.to_ascii_lowercase()].into_iter();
        cases.filter_map(|own| S::from_number(own.into())).map(|own| self.shards.count([own])).sum()
    }
}
