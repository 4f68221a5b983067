//! Matches reads against both strands of DNA or RNA, from an index of one.
//!
//! A piece of a read is on the reverse strand where its reverse complement is on the stored one. So
//! the read and its reverse complement are both matched, and the second's spans are mirrored. A span
//! of either may lie inside one of the other, and is then dropped:
//!
//! ```text
//! read      ..............................
//! forward   ==========     -----             The second is dropped.
//! reverse        ====================  ===
//! ```
//!
//! What is left are the *super-maximal exact matches* (SMEMs) of read aligners.

use std::cmp::Reverse;
use std::sync::OnceLock;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{ShardList, Wanted};
use endpos_core::internal::text::complement;
use endpos_storage::narrow;

use crate::bases::is_base;
use crate::feed::batches;
use crate::novelty::Tally;
use crate::probes::{Region, matching_regions};
use crate::read_spans::Reads;
use crate::strands::{check_letters, respell};
use crate::{
    BothStrands, Error, Matcher, Novelty, Options, Pattern, Span, Strand, SuffixArray, Symbol,
    TextBuilder,
};

/// [`maximal_matches`](crate::maximal_matches) and [`novelty`](crate::novelty()) for DNA and RNA:
/// on both strands, or with gaps that match nothing.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{Options, ReadMatcher, Strand, SuffixArray};
///
/// let genome = SuffixArray::new("GATTACAGGC")?;
/// let matcher = ReadMatcher::new(&genome)?.both_strands(true);
/// let spans = matcher.maximal_matches(["GCCTGAGATT"], 4, &Options::new())?;
/// let spans = spans.iter().map(|(span, strand)| (span.start..span.end, span.source.offset, *strand));
/// assert!(spans.eq([(0..5, 5, Strand::Reverse), (6..10, 0, Strand::Forward)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub struct ReadMatcher<'a, M: Matcher> {
    index: &'a M,
    strands: Option<BothStrands<'a, M>>,
    acgt_only: bool,
    /// For a text that has both `T` and `U`: a copy that has only `T`.
    respelled: OnceLock<SuffixArray<M::Symbol>>,
}

crate::opaque_debug!(ReadMatcher<'a, M: Matcher>);

impl<'a, M: Matcher> ReadMatcher<'a, M> {
    /// A matcher for the stored strand and every letter. O(1).
    ///
    /// # Errors
    ///
    /// [`NotNucleotides`](crate::ErrorKind::NotNucleotides) if the symbols are tokens.
    pub fn new(index: &'a M) -> Result<Self, Error> {
        check_letters::<M::Symbol>()?;
        Ok(Self { index, strands: None, acgt_only: false, respelled: OnceLock::new() })
    }

    /// Answers as if each document's reverse complement were indexed too. A letter that is no IUPAC
    /// code is its own complement.
    ///
    /// `T` and `U` match each other. For a text that has both, the first question therefore builds a
    /// suffix array of a copy with only `T`.
    #[must_use]
    pub fn both_strands(self, both_strands: bool) -> Self {
        Self { strands: both_strands.then(|| BothStrands::new(self.index)), ..self }
    }

    /// Lets a read's letters match only if they are `A`, `C`, `G` or `T`, in either case.
    #[must_use]
    pub fn acgt_only(self, acgt_only: bool) -> Self {
        Self { acgt_only, ..self }
    }

    /// The spans of at least `min_len` letters that occur and lie in no longer one that does, by read
    /// and then by start.
    ///
    /// A span's count is that of both strands. Its source is its first occurrence on the forward
    /// strand, or else that of its reverse complement. From about 17 letters on, a strand on which a
    /// read does not lie is mostly skipped.
    ///
    /// # Errors
    ///
    /// If it is cancelled, or if the spans and two copies of the longest read pass the budget.
    pub fn maximal_matches(
        &self,
        reads: impl IntoIterator<Item: Pattern<M::Symbol>>,
        min_len: usize,
        options: &Options<'_>,
    ) -> Result<Vec<(Span, Strand)>, Error> {
        let mut all = Vec::new();
        for (first, batch) in batches(reads) {
            let monitor = Monitor::new(options).holding(size_of_val(&all[..]))?;
            let monitor = monitor.holding(2 * bytes_of(&batch))?;
            let (places, pieces) = self.pieces(batch);
            let [forward, reverse] = &self.strands_of(pieces);
            let window = min_len.max(1);
            let mut found = match self.respelled(monitor)? {
                Some(index) => Reads { index, forward, reverse, window, monitor }.spans(),
                None => Reads { index: self.index, forward, reverse, window, monitor }.spans(),
            }?;
            for (span, _) in found.iter_mut().filter(|(_, strand)| *strand == Strand::Reverse) {
                let len = forward[span.query].len();
                (span.start, span.end) = (len - span.end, len - span.start);
            }
            all.extend(super_maximal(found).into_iter().map(|(span, strand)| {
                let (read, shift) = places[span.query];
                let start = shift + span.start;
                (Span { query: first + read, start, end: shift + span.end, ..span }, strand)
            }));
        }
        Ok(all)
    }

    /// How many of the reads' n-grams occur on no strand that is searched, for every n.
    ///
    /// # Errors
    ///
    /// If it is cancelled, or if 18 bytes for each letter of the longest read pass the budget.
    pub fn novelty(
        &self,
        reads: impl IntoIterator<Item: Pattern<M::Symbol>>,
        options: &Options<'_>,
    ) -> Result<Novelty, Error> {
        let mut tally = Tally::default();
        for (_, batch) in batches(reads) {
            let bytes = bytes_of(&batch);
            // Two copies, a length for each, and the tally of a match that may be as long as a read.
            let monitor =
                Monitor::new(options).holding(2 * bytes + 16 * bytes / size_of::<M::Symbol>())?;
            let lens_of = |reads: &[Vec<M::Symbol>]| match self.respelled(monitor)? {
                Some(array) => match_lens(array, reads, monitor),
                None => match_lens(self.index, reads, monitor),
            };
            let matches = |&letter: &M::Symbol| !self.acgt_only || is_base(letter);
            let may_match = Vec::from_iter(batch.iter().flatten().map(matches));
            let [forward, reverse] = self.strands_of(batch);
            let forward_lens = lens_of(&forward)?;
            let reverse_lens = lens_of(&reverse)?;
            let mut first = 0;
            for read in &forward {
                let own = first..first + read.len();
                let mirrored = mirrored(reverse_lens.get(own.clone()).unwrap_or_default());
                let mut since_gap = 0;
                for (place, other) in own.zip(mirrored.chain(std::iter::repeat(0))) {
                    since_gap = if may_match[place] { since_gap + 1 } else { 0 };
                    tally.add(Some(other.max(forward_lens[place] as usize).min(since_gap)));
                }
                tally.add(None);
                first += read.len();
            }
        }
        Ok(tally.finish())
    }

    /// What of the reads may match: each piece's read and offset, and its letters.
    #[expect(clippy::type_complexity, reason = "two plain lists")]
    fn pieces(&self, reads: Vec<Vec<M::Symbol>>) -> (Vec<(usize, usize)>, Vec<Vec<M::Symbol>>) {
        if !self.acgt_only {
            return ((0..reads.len()).map(|read| (read, 0)).collect(), reads);
        }
        let mut pieces = (Vec::new(), Vec::new());
        for (read, letters) in reads.into_iter().enumerate() {
            let mut offset = 0;
            for piece in letters.split(|&letter| !is_base(letter)) {
                pieces.extend((!piece.is_empty()).then(|| ((read, offset), piece.to_vec())));
                offset += piece.len() + 1;
            }
        }
        pieces
    }

    /// The reads as the text spells them, and their reverse complements if those are searched.
    fn strands_of(&self, mut reads: Vec<Vec<M::Symbol>>) -> [Vec<Vec<M::Symbol>>; 2] {
        let Some(strands) = &self.strands else { return [reads, Vec::new()] };
        let is_rna = strands.is_rna();
        let pair = |&symbol: &M::Symbol| {
            let letter = u8::try_from(symbol.into()).ok().and_then(|own| complement(own, is_rna));
            letter.and_then(|letter| M::Symbol::from_number(letter.into())).unwrap_or(symbol)
        };
        reads.iter_mut().for_each(|read| respell(read, is_rna));
        let reverse = reads.iter().map(|read| read.iter().rev().map(pair).collect()).collect();
        [reads, reverse]
    }

    /// The index to ask in place of the text's, if that has both `T` and `U`. A cursor follows one
    /// string, and so cannot let either letter stand for the other.
    fn respelled(&self, monitor: Monitor<'_>) -> Result<Option<&SuffixArray<M::Symbol>>, Error> {
        if !self.strands.as_ref().is_some_and(|strands| strands.has_t && strands.has_u) {
            return Ok(None);
        }
        if self.respelled.get().is_none() {
            let shards = ShardList::of(self.index);
            monitor.holding(shards.symbol_count().saturating_mul(2 * size_of::<M::Symbol>()))?;
            let mut text = TextBuilder::new();
            for document in 0..shards.document_count() {
                let mut letters = shards.piece(document, 0..usize::MAX).unwrap_or_default();
                respell(letters.to_mut(), false);
                text.start_document(None);
                text.extend_from_slice(&letters);
            }
            let _ =
                self.respelled.set(SuffixArray::with_options(text.finish(), &monitor.remaining())?);
        }
        Ok(self.respelled.get())
    }
}

fn bytes_of<S>(reads: &[Vec<S>]) -> usize {
    reads.iter().map(|read| size_of_val(&read[..])).sum()
}

/// Of both strands' spans, those that lie in no other. One that is on both gets the sum of the counts.
fn super_maximal(mut spans: Vec<(Span, Strand)>) -> Vec<(Span, Strand)> {
    // In this order a span comes after all that hold it.
    spans.sort_unstable_by_key(|&(span, strand)| {
        (span.query, span.start, Reverse(span.end), strand)
    });
    spans.dedup_by(|(span, _), (kept, _)| {
        if (span.query, span.start, span.end) == (kept.query, kept.start, kept.end) {
            kept.count += span.count;
        }
        span.query == kept.query && span.end <= kept.end
    });
    spans
}

/// The length of the match at each letter of each read, end to end.
fn match_lens<M: Matcher>(
    index: &M,
    reads: &[Vec<M::Symbol>],
    monitor: Monitor<'_>,
) -> Result<Vec<u32>, Error> {
    let whole: Vec<Region> = reads.iter().map(|read| 0..read.len()).enumerate().collect();
    let mut rounds = matching_regions(index, reads, &whole, Wanted::Lengths);
    let mut lens = Vec::with_capacity(reads.iter().map(Vec::len).sum());
    while rounds.advance_with(Some(monitor))? {
        lens.extend(rounds.lens().flatten().map(narrow));
    }
    Ok(lens)
}

/// A read's match lengths on the reverse strand, from those of its reverse complement.
///
/// Read backwards, those give the longest match that *starts* at each letter. Its end never moves
/// back, so one pass finds for each end the first start that reaches it.
fn mirrored(lens: &[u32]) -> impl Iterator<Item = usize> {
    let reach = move |start: usize| start + lens[lens.len() - 1 - start] as usize;
    let mut start = 0;
    (1..=lens.len()).map(move |end| {
        while start < end && reach(start) < end {
            start += 1;
        }
        end - start
    })
}
