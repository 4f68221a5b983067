//! What the succinct automaton is, and how it is stored.
//!
//! Sort the text's prefixes by their reverses, and call a prefix's place in that order its *rank*.
//! The prefixes that end with one string are then neighbours. For `abbcbc`:
//!
//! ```text
//! rank  prefix  next  lcp
//!    0       ε    a     0
//!    1       a    b     0
//!    2      ab    b     0      b ends at ranks 2..5, and bc at 5..7
//!    3     abb    c     1
//!    4   abbcb    c     1
//!    5    abbc    b     0
//!    6  abbcbc    -     2
//! ```
//!
//! A state of the suffix automaton is a set of end positions, so here it is a range of ranks. The
//! column `next` gives its transitions ([`wavelet`](crate::wavelet)), `lcp` its suffix link
//! ([`links`](crate::links)), and a sample of the prefixes' lengths its end positions
//! ([`positions`](crate::positions)). The prefixes themselves are not stored. In the field's terms
//! this is an FM-index of the reversed text, with a compressed LCP array.
//!
//! With several documents there is an empty prefix for each, and a document's number is the rank of
//! its own. Equal prefixes are in the order of their documents.

use std::fmt;

use endpos_core::internal::text::DocumentTable;
use endpos_core::internal::values::memory_usage;
use endpos_core::{Error, MemoryUsage, SubstringIndex, Symbol, Text};
use endpos_storage::Lazy;

use crate::alphabet::Alphabet;
use crate::kmers::Kmers;
use crate::links::{Lcp, Links};
use crate::positions::{Locator, Positions};
use crate::wavelet::Wavelet;
use crate::without_links::Recent;

/// The suffix automaton in one or two bytes a symbol, without a copy of the text.
///
/// Queries are the methods of [`SubstringIndex`], with the answers of every other structure. A
/// *step* here reads one cache line for DNA, and about two for prose and four for tokens.
///
/// | Query | Steps |
/// |---|---|
/// | `count`, `contains`, `is_suffix` | One for each symbol of the pattern |
/// | `occurrences` | Then half the [sample rate](crate::Options::sample_rate) for each occurrence |
/// | `find`, `rfind` | As for at most four times the rate of occurrences, however many there are |
/// | A cursor's `push` | One, and amortised one suffix link. A link costs about a step, and inside a long repeat up to a few for each of 256 sample rates. |
/// | The same [without links](crate::Options::links) | Where the match breaks, O(m log m) for a new match of m symbols |
/// | [`piece`](Self::piece) | One for each symbol, and up to twice the rate |
///
/// [`text`](SubstringIndex::text) decodes the whole text and keeps it. No query calls it.
///
/// # Examples
///
/// ```
/// use endpos_succinct::{SubstringIndex, SuccinctAutomaton, Text};
///
/// let index = SuccinctAutomaton::new(Text::from_documents(["banana", "bandana"]))?;
/// assert_eq!((index.count("ana"), index.count("aba")), (3, 0));
/// assert_eq!(index.piece(1, 3..7), Some(b"dana".to_vec()));
/// # Ok::<(), endpos_succinct::Error>(())
/// ```
#[derive(Clone)]
pub struct SuccinctAutomaton<S: Symbol = u8> {
    pub(crate) documents: DocumentTable,
    pub(crate) alphabet: Alphabet,
    pub(crate) wavelet: Wavelet,
    pub(crate) kmers: Kmers,
    pub(crate) positions: Positions,
    pub(crate) links: Option<Links>,
    pub(crate) distinct_substrings: u64,
    pub(crate) longest_repeat: u64,
    pub(crate) built: OnDemand<S>,
}

/// What is not stored, and is kept once it has been asked for.
#[derive(Clone)]
pub(crate) struct OnDemand<S: Symbol> {
    pub(crate) text: Lazy<Text<S>>,
    /// The numbers of states and of transitions.
    pub(crate) shape: Lazy<(usize, usize)>,
    pub(crate) recent: Recent,
}

impl<S: Symbol> Default for OnDemand<S> {
    fn default() -> Self {
        Self { text: Lazy::new(), shape: Lazy::new(), recent: Recent::default() }
    }
}

impl<S: Symbol> SuccinctAutomaton<S> {
    /// Whether it was built with its [suffix links](crate::Options::links).
    pub fn has_links(&self) -> bool {
        self.links.is_some()
    }

    /// It stores one position in [so many](crate::Options::sample_rate).
    pub fn sample_rate(&self) -> usize {
        self.positions.rate
    }

    /// The length of the longest string that occurs twice or more. O(1).
    pub fn longest_repeat_len(&self) -> usize {
        self.longest_repeat as usize
    }

    #[inline(always)]
    pub(crate) fn lcp(&self) -> Option<Lcp<'_>> {
        let sample_rate = self.positions.rate;
        self.links.as_ref().map(|links| Lcp { links, wavelet: &self.wavelet, sample_rate })
    }

    #[inline(always)]
    pub(crate) fn locator(&self) -> Locator<'_> {
        Locator { positions: &self.positions, wavelet: &self.wavelet, documents: &self.documents }
    }
}

impl<S: Symbol> SubstringIndex for SuccinctAutomaton<S> {
    type Symbol = S;
    type __Primitives = Self;

    #[inline(always)]
    fn __primitives(&self) -> &Self {
        self
    }

    fn __check_documents(&self) -> Result<(), Error> {
        self.documents.check_bounds()
    }

    /// The first call decodes the whole text, in O(n) on the caller's threads, and keeps it.
    fn text(&self) -> &Text<S> {
        self.built.text.get_or_init(|| self.to_text())
    }

    fn distinct_substrings(&self) -> u64 {
        self.distinct_substrings
    }

    fn memory_usage(&self) -> MemoryUsage {
        let decoded = self.built.text.get().map(|_| self.text_bytes());
        memory_usage([
            ("documents", Some(self.documents.bytes())),
            ("transitions", Some(self.wavelet.bytes() + self.alphabet.bytes())),
            ("shortcuts", Some(self.kmers.bytes())),
            ("positions", Some(self.positions.bytes())),
            ("links", self.links.as_ref().map(Links::bytes)),
            ("text", decoded),
        ])
    }
}

impl<S: Symbol> fmt::Debug for SuccinctAutomaton<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.documents.describe(f, "SuccinctAutomaton")
    }
}
