//! What queries share with the text. Each question is the library's of the same name, and its
//! progress counts the queries' symbols.

use std::borrow::Cow;
use std::sync::LazyLock;

use endpos::analysis::internal::{Matching, Passage, PassageFinder};
use endpos::analysis::{self, Match, Mem, Novelty, OverlapSource, Score, Span, Uniqueness};
use endpos::{Options, Pattern, Shards};
use endpos_formats::NucleicAcid;

use crate::any::{any, each};
use crate::symbols::Variant;
use crate::{Indexes, Result, Stream, Symbols, Text};

/// Evaluates `$body` with the [`Matching`] of queries against the shards.
macro_rules! matching {
    ($matching:ident = ($self:ident, $queries:ident, $options:ident) => $body:expr) => {
        each!(shards = &$self.shards => {
            let $matching = Matching { index: &**shards, queries: $queries.typed()?, $options };
            $body
        })
    };
}

impl Indexes {
    /// The length of the match at each symbol of each query, end to end.
    pub fn match_lengths(&self, queries: &Text, options: &Options<'_>) -> Result<Vec<usize>> {
        Ok(matching!(matching = (self, queries, options) => matching.lengths())?)
    }

    /// The match at each symbol of each query.
    pub fn matching_statistics<'a>(
        &'a self,
        queries: &'a Text,
        options: &'a Options<'a>,
    ) -> Result<Stream<'a, Result<Match>>> {
        matching!(matching = (self, queries, options) => {
            Ok(Box::new(matching.statistics().map(|found| Ok(found?))))
        })
    }

    /// The spans of the queries that occur, and lie in no longer one that does.
    pub fn maximal_matches<'a>(
        &'a self,
        queries: &'a Text,
        min_len: usize,
        options: &'a Options<'a>,
    ) -> Result<Stream<'a, Result<Span>>> {
        matching!(matching = (self, queries, options) => {
            Ok(Box::new(matching.spans(min_len).map(|span| Ok(span?))))
        })
    }

    /// The longest of those spans.
    pub fn longest_common_substring(
        &self,
        queries: &Text,
        options: &Options<'_>,
    ) -> Result<Option<Span>> {
        Ok(matching!(matching = (self, queries, options) => matching.longest())?)
    }

    /// The score of each symbol of each query, with n-grams of at most `max_n` symbols.
    pub fn score<'a>(
        &'a self,
        queries: &'a Text,
        max_n: usize,
        options: &'a Options<'a>,
    ) -> Result<Stream<'a, Result<Score>>> {
        matching!(matching = (self, queries, options) => {
            Ok(Box::new(matching.scores(max_n).map(|score| Ok(score?))))
        })
    }

    /// The ranges of the queries that windows of the text cover. One finder should serve all parts
    /// of the queries, since it keeps a filter of the text.
    pub fn passages(
        &self,
        queries: &Text,
        finder: &mut PassageFinder,
        options: &Options<'_>,
    ) -> Result<Vec<Passage>> {
        Ok(matching!(matching = (self, queries, options) => matching.passages_by(finder))?)
    }

    /// Each query and document that share a window. The passages must be these indexes' own for the
    /// same queries and length.
    pub(crate) fn overlap_sources<'a>(
        &'a self,
        queries: &'a Text,
        passages: Vec<Passage>,
        min_len: usize,
        options: &'a Options<'a>,
    ) -> Result<Stream<'a, Result<OverlapSource>>> {
        matching!(matching = (self, queries, options) => {
            Ok(Box::new(matching.sources(passages, min_len).map(|source| Ok(source?))))
        })
    }

    /// How many of the queries' n-grams are new to the text, for each n up to `max_n`.
    pub fn novelty(&self, queries: &Text, max_n: usize, options: &Options<'_>) -> Result<Novelty> {
        Ok(matching!(matching = (self, queries, options) => matching.novelty(max_n))?)
    }
}

type Typed<'a, S> = analysis::MemSearch<'a, Shards<S>>;

/// An [`analysis::MemSearch`] of any symbol type.
pub struct MemSearch<'a>(any!(Typed<'a>));

impl<'a> MemSearch<'a> {
    /// Prepares to search for matches of at least `min_len` symbols.
    pub fn new(
        reference: &'a Indexes,
        min_len: usize,
        uniqueness: Uniqueness,
        options: &Options<'a>,
    ) -> Result<Self> {
        Ok(Self(each!(shards = &reference.shards; wrap => {
            wrap(Typed::new(shards, min_len, uniqueness, options)?)
        })))
    }

    /// The bytes that it holds beside the index.
    pub fn table_bytes(&self) -> usize {
        each!(search = &self.0 => search.table_bytes())
    }

    /// The maximal exact matches of each query in turn.
    pub fn find<'q>(&'q self, queries: Stream<'q, Symbols<'q>>) -> Stream<'q, Result<Mem>> {
        each!(search = &self.0 => Box::new(search.find(queries.map(Query)).map(|mem| Ok(mem?))))
    }
}

struct Query<'a>(Symbols<'a>);

impl<S: Variant> Pattern<S> for Query<'_> {
    fn symbols(&self) -> Cow<'_, [S]> {
        self.0.typed().into()
    }
}

/// One strand of a query, as MUMmer matches it. With `unmatchable`, that byte stands for all but
/// A, C, G and T.
pub fn mummer_strand(
    mut letters: Cow<'_, [u8]>,
    is_reverse: bool,
    unmatchable: Option<u8>,
) -> Symbols<'_> {
    if is_reverse {
        static COMPLEMENTS: LazyLock<[u8; 256]> =
            LazyLock::new(|| std::array::from_fn(|byte| complement(byte as u8)));
        let complements = &*COMPLEMENTS;
        letters = letters.iter().rev().map(|&letter| complements[usize::from(letter)]).collect();
    }
    if let Some(unmatchable) = unmatchable {
        let is_base = |letter: u8| matches!(letter.to_ascii_uppercase(), b'A' | b'C' | b'G' | b'T');
        let masked = |&letter: &u8| if is_base(letter) { letter } else { unmatchable };
        letters = letters.iter().map(masked).collect();
    }
    Symbols::U8(letters)
}

/// As in MUMmer, whatever is not an IUPAC code of DNA pairs with N.
fn complement(letter: u8) -> u8 {
    let is_dna = letter.is_ascii_alphabetic() && !letter.eq_ignore_ascii_case(&b'U');
    let unknown = if letter.is_ascii_lowercase() { b'n' } else { b'N' };
    NucleicAcid::Dna.complement(letter).filter(|_| is_dna).unwrap_or(unknown)
}
