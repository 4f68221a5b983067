//! The longest substrings that several documents share.
//!
//! Such a substring cannot be lengthened in all its occurrences, so it is an LCP interval or a
//! whole document. The work is to count each interval's *different* documents without keeping sets
//! of them. Hui's method counts one for each suffix, less one for each pair of suffixes that are
//! neighbours within a document's own order. A pair is taken off at its lowest common ancestor, and
//! so in every interval that has both. An interval with k suffixes of a document has k - 1 such
//! pairs.
//!
//! For the documents `aab` and `ab`, the interval `a` has the suffixes `aab` and `ab` of the first,
//! and `ab` of the second. The first two part at `a`, so it has 3 - 1 = 2 documents. The interval
//! `ab` below it has only one suffix of that pair, and keeps both its documents.
//!
//! The common ancestor is still open when the pair's second suffix arrives. So the 1 is taken off
//! its child that has the first suffix: that child is finished and has been offered, and its count
//! now matters only to the sum.

use std::ops::Range;

use endpos_array::internal::{Intervals, Ranked};
use endpos_core::internal::progress::Monitor;
use endpos_storage::narrow;

use crate::bases::{BasesOnly, is_base};
use crate::runs::symbol_before;
use crate::substring::symbols_at;
use crate::{Error, Options, Position, SuffixArray, Symbol, Text};

/// A substring and how many documents have it: an answer of [`CommonSubstrings`].
///
/// # Examples
///
/// ```
/// use endpos_analysis::{CommonSubstrings, SuffixArray, Text};
///
/// let text = Text::from_documents(["pear", "spear", "fig"]);
/// let common = CommonSubstrings::new(&SuffixArray::new(&text)?).in_at_least(2)[0];
/// assert_eq!((common.first.document, common.len, common.documents), (0, 4, 2));
/// assert_eq!(common.symbols(&text), b"pear");
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CommonSubstring {
    /// Where it first occurs.
    pub first: Position,
    /// Its length.
    pub len: usize,
    /// How many documents have it, or how many [groups](CommonFilter::groups) of them.
    pub documents: usize,
}

impl CommonSubstring {
    /// Its symbols. O(1).
    ///
    /// # Panics
    ///
    /// If it is from another text and does not fit this one.
    pub fn symbols<'t, S: Symbol>(&self, text: &'t Text<S>) -> &'t [S] {
        symbols_at(text, self.first, self.len)
    }
}

/// What [`CommonSubstrings::with_filter`] lets match, and what it counts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct CommonFilter {
    acgt_only: bool,
    groups: Option<Vec<usize>>,
}

impl CommonFilter {
    /// Every symbol matches, and documents are counted.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets only `A`, `C`, `G` and `T` match, in either case. It takes 4 more bytes a symbol.
    pub fn acgt_only(self, acgt_only: bool) -> Self {
        Self { acgt_only, ..self }
    }

    /// Counts groups in place of documents, such as genomes that are in contigs. Each group is so many
    /// documents in a row, and documents beyond the last are one more.
    pub fn groups(self, sizes: impl IntoIterator<Item = usize>) -> Self {
        Self { groups: Some(sizes.into_iter().collect()), ..self }
    }

    /// Each document's group, and the number of groups.
    fn number_groups(&self, documents: usize) -> Option<(Vec<u32>, usize)> {
        let sizes = self.groups.as_ref()?;
        let members = |(group, &size): (usize, &usize)| std::iter::repeat_n(narrow(group), size);
        let mut groups = Vec::from_iter(sizes.iter().enumerate().flat_map(members).take(documents));
        let count = sizes.len() + usize::from(groups.len() < documents);
        groups.resize(documents, narrow(sizes.len()));
        Some((groups, count))
    }
}

/// The longest non-empty substrings that at least k documents have, for every k.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{CommonSubstrings, SuffixArray, Text};
///
/// let text = Text::from_documents(["abcde", "xbcdy", "zzcz"]);
/// let common = CommonSubstrings::new(&SuffixArray::new(&text)?);
/// assert_eq!(common.in_all()[0].symbols(&text), b"c");
/// assert_eq!(common.in_at_least(2)[0].symbols(&text), b"bcd");
/// assert!(common.first_for_every_k().iter().map(|first| first.len).eq([5, 3, 1]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CommonSubstrings {
    /// Those that are an answer for some k, by ascending documents and so by descending length.
    answers: Vec<CommonSubstring>,
    documents: usize,
}

impl CommonSubstrings {
    /// Finds them all in one pass over the array, however many documents there are. O(n log n) at
    /// worst: each suffix costs a binary search among the unfinished subtrees, which on most text
    /// are a few dozen.
    pub fn new<S: Symbol>(array: &SuffixArray<S>) -> Self {
        Monitor::without_options(|options| Self::with_options(array, options))
    }

    /// [`new`](Self::new) with progress, cancellation and a memory budget.
    ///
    /// # Errors
    ///
    /// If it is cancelled or over the budget.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_analysis::{CommonSubstrings, ErrorKind, Options, SuffixArray};
    ///
    /// let array = SuffixArray::new("banana")?;
    /// let options = Options::new().memory_budget(16);
    /// let error = CommonSubstrings::with_options(&array, &options).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_analysis::Error>(())
    /// ```
    pub fn with_options<S: Symbol>(
        array: &SuffixArray<S>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        Self::with_filter(array, &CommonFilter::new(), options)
    }

    /// [`with_options`](Self::with_options) for groups of documents, or for DNA with gaps.
    ///
    /// # Errors
    ///
    /// If it is cancelled or over the budget.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_analysis::{CommonFilter, CommonSubstrings, Options, SuffixArray, Text};
    ///
    /// let contigs = Text::from_documents(["GATNNNNNC", "CCCC", "NNNNNGAT"]);
    /// let filter = CommonFilter::new().groups([2, 1]).acgt_only(true);
    /// let common = CommonSubstrings::with_filter(&SuffixArray::new(&contigs)?, &filter, &Options::new())?;
    /// assert_eq!(common.in_all()[0].symbols(&contigs), b"GAT");
    /// # Ok::<(), endpos_analysis::Error>(())
    /// ```
    pub fn with_filter<S: Symbol>(
        array: &SuffixArray<S>,
        filter: &CommonFilter,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let whole = Ranked::of(array);
        let mut monitor = Monitor::for_index(options, array)?;
        let bases = filter.acgt_only.then(|| BasesOnly::new(whole, &mut monitor)).transpose()?;
        let ranked = bases.as_ref().map_or(whole, |bases| bases.applied_to(whole));
        let (groups, documents) = filter.number_groups(whole.tape.document_count()).unzip();
        let documents = documents.unwrap_or(whole.tape.document_count());
        let mut counter = Counter {
            ranked,
            bases: bases.as_ref(),
            groups,
            last_rank: vec![None; documents],
            subtrees: Vec::new(),
            longest: vec![0; documents + 1],
            candidates: Vec::new(),
        };
        ranked.fold_intervals(&mut counter, "counting documents", monitor)?;

        let Counter { mut longest, candidates: mut answers, .. } = counter;
        (1..=documents).rev().for_each(|k| longest[k - 1] = longest[k - 1].max(longest[k]));
        answers.retain(|candidate| candidate.len == longest[candidate.documents]);
        answers.sort_unstable_by_key(|answer| answer.documents);
        Ok(Self { answers, documents })
    }

    /// Every longest substring that all documents have, by first occurrence. There is none if they
    /// share no symbol. O(log n + t log t) for t ties.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_analysis::{CommonSubstrings, SuffixArray, Text};
    ///
    /// let text = Text::from_documents(["abxcd", "cdyab"]);
    /// let ties = CommonSubstrings::new(&SuffixArray::new(&text)?).in_all();
    /// assert!(ties.iter().map(|tie| tie.symbols(&text)).eq([b"ab", b"cd"]));
    /// # Ok::<(), endpos_analysis::Error>(())
    /// ```
    pub fn in_all(&self) -> Vec<CommonSubstring> {
        self.in_at_least(self.documents)
    }

    /// Every longest substring that at least `k` documents have, by first occurrence. 0 is as 1,
    /// and above the number of documents there is none. O(log n + t log t) for t ties.
    pub fn in_at_least(&self, k: usize) -> Vec<CommonSubstring> {
        let enough = &self.answers[self.answers.partition_point(|answer| answer.documents < k)..];
        let ties = enough.iter().take_while(|answer| answer.len == enough[0].len);
        let mut ties: Vec<_> = ties.copied().collect();
        ties.sort_unstable_by_key(|answer| answer.first);
        ties
    }

    /// The first of [`in_at_least`](Self::in_at_least) for k = 1, 2 and so on, while there is one.
    /// O(1) for each k and each tie.
    pub fn first_for_every_k(&self) -> Vec<CommonSubstring> {
        let Some(&(mut best)) = self.answers.last() else { return Vec::new() };
        let mut firsts = vec![best; best.documents];
        let mut left = self.answers.iter().rev().peekable();
        for k in (1..=firsts.len()).rev() {
            while let Some(&answer) = left.next_if(|answer| answer.documents == k) {
                if answer.len > best.len || answer.first < best.first {
                    best = answer;
                }
            }
            firsts[k - 1] = best;
        }
        firsts
    }
}

struct Counter<'a, S: Symbol> {
    ranked: Ranked<'a, S>,
    bases: Option<&'a BasesOnly>,
    /// Each document's group, if those stand in for documents in all that follows.
    groups: Option<Vec<u32>>,
    /// Each document's latest suffix.
    last_rank: Vec<Option<u32>>,
    /// The subtrees whose parents are not finished, in order.
    subtrees: Vec<Subtree>,
    /// For each exact number of documents, the greatest length so far.
    longest: Vec<usize>,
    /// The substrings that had such a length when they were found.
    candidates: Vec<CommonSubstring>,
}

struct Subtree {
    first_rank: u32,
    first_slot: u32,
    /// Its documents, less those that have come again in a later sibling.
    documents: u32,
}

impl<S: Symbol> Counter<'_, S> {
    #[inline]
    fn offer(&mut self, slot: u32, len: usize, documents: usize) {
        if len > 0 && len >= self.longest[documents] {
            self.longest[documents] = len;
            let first = self.ranked.tape.position(slot as usize);
            self.candidates.push(CommonSubstring { first, len, documents });
        }
    }
}

impl<S: Symbol> Intervals for Counter<'_, S> {
    type Child = ();

    #[inline]
    fn leaf(&mut self, rank: usize) {
        let Ranked { tape, lcp, .. } = self.ranked;
        let slot = self.ranked.suffixes[rank];
        let Position { document, offset } = tape.position(slot as usize);
        let group = self.groups.as_ref().map_or(document, |groups| groups[document] as usize);
        // The parent of the subtree with the document's last suffix is the common ancestor.
        if let Some(last) = self.last_rank[group].replace(narrow(rank)) {
            let after = self.subtrees.partition_point(|subtree| subtree.first_rank <= last);
            self.subtrees[after - 1].documents -= 1;
        }
        self.subtrees.push(Subtree { first_rank: narrow(rank), first_slot: slot, documents: 1 });

        // Of the substrings that occur once, only a whole document or run of bases can be a longest.
        let whole = match self.bases {
            None => (offset == 0).then(|| tape.extent(document).len()),
            Some(bases) => {
                let starts_run = !symbol_before(&self.ranked, rank).is_some_and(is_base);
                starts_run.then(|| bases.run_from(slot as usize))
            }
        };
        let is_unique = |&len: &usize| lcp[rank..].iter().take(2).all(|&own| (own as usize) < len);
        if let Some(len) = whole.filter(is_unique) {
            self.offer(slot, len, 1);
        }
    }

    #[inline]
    fn interval(&mut self, len: usize, ranks: Range<usize>, children: &[()]) {
        let first_rank = narrow(ranks.start);
        let mut parent = Subtree { first_rank, first_slot: u32::MAX, documents: 0 };
        for child in self.subtrees.drain(self.subtrees.len() - children.len()..) {
            parent.first_slot = parent.first_slot.min(child.first_slot);
            parent.documents += child.documents;
        }
        self.offer(parent.first_slot, len, parent.documents as usize);
        self.subtrees.push(parent);
    }

    fn bytes(&self) -> usize {
        let by_document = size_of_val(&self.last_rank[..]) + size_of_val(&self.longest[..]);
        by_document + size_of_val(&self.subtrees[..]) + size_of_val(&self.candidates[..])
    }
}
