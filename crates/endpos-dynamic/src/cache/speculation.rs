//! What a cache is asked for, and what it answers.

/// How to [`speculate`](super::DraftCache::speculate).
///
/// After a match of m tokens, a draft has at most `factor × m + offset` tokens, rounded down.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::{DraftCache, SpeculationOptions};
///
/// let mut cache = DraftCache::new();
/// let request = cache.start_request(&[1, 2, 3, 4, 5])?;
/// let options = SpeculationOptions::new();
/// assert!(cache.speculate(request, &[9, 1], options)?.tokens().eq([2]));
/// assert!(cache.speculate(request, &[9, 1], options.factor(3.0))?.tokens().eq([2, 3, 4]));
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpeculationOptions {
    max_tokens: usize,
    factor: f64,
    offset: f64,
    min_probability: f64,
    pub(super) is_tree: bool,
}

impl SpeculationOptions {
    /// A path of at most as many tokens as the match has, each with a probability of at least 0.1.
    pub fn new() -> Self {
        Self {
            max_tokens: usize::MAX,
            factor: 1.0,
            offset: 0.0,
            min_probability: 0.1,
            is_tree: false,
        }
    }

    /// Proposes no more tokens than this, however long the match is.
    #[must_use]
    pub fn max_tokens(self, max_tokens: usize) -> Self {
        Self { max_tokens, ..self }
    }

    /// Allows this many tokens for each token of the match. What is not positive counts as 0.
    #[must_use]
    pub fn factor(self, factor: f64) -> Self {
        Self { factor: factor.max(0.0), ..self }
    }

    /// Allows this many tokens besides. It may be negative.
    #[must_use]
    pub fn offset(self, offset: f64) -> Self {
        Self { offset, ..self }
    }

    /// Leaves out tokens whose [probability](Speculation::probabilities) is lower.
    #[must_use]
    pub fn min_probability(self, min_probability: f64) -> Self {
        Self { min_probability, ..self }
    }

    /// Proposes the most probable tokens on any branches, instead of one path.
    #[must_use]
    pub fn tree(self, is_tree: bool) -> Self {
        Self { is_tree, ..self }
    }

    pub(super) fn budget(&self, match_len: usize) -> usize {
        self.max_tokens.min(round_down(match_len as f64 * self.factor + self.offset))
    }

    /// The least count that is probable enough, after a match with this count.
    pub(super) fn least_count(&self, match_count: usize) -> usize {
        // Without the margin, 3 of 30 would be below 0.1.
        let bound = self.min_probability * match_count as f64 * (1.0 - 1e-12);
        (bound as usize).saturating_add(1)
    }
}

/// A product such as 0.29 × 100 falls just short of the whole number that was meant.
pub(crate) fn round_down(len: f64) -> usize {
    (len + 1e-6) as usize
}

impl Default for SpeculationOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// Tokens that may come next: the answer of [`DraftCache::speculate`](super::DraftCache::speculate).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Speculation {
    pub(super) proposals: Vec<Proposal>,
    /// Of the proposals' counts.
    pub(super) sum: u128,
    /// Zero if there are no proposals.
    pub(super) match_count: usize,
    pub(super) match_len: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Proposal {
    pub(super) token: u32,
    pub(super) count: usize,
    pub(super) parent: Option<usize>,
}

impl Speculation {
    /// The proposed tokens, from the most probable to the least. Each comes after its parent.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = u32> + Clone + '_ {
        self.proposals.iter().map(|proposal| proposal.token)
    }

    /// For each token, the index of the one that it follows, or `None` if it follows the context.
    pub fn parents(&self) -> impl ExactSizeIterator<Item = Option<usize>> + Clone + '_ {
        self.proposals.iter().map(|proposal| proposal.parent)
    }

    /// For each token, the share of the match's occurrences that go on as far as that token. An
    /// occurrence at the end of a text counts, as one that does not go on.
    pub fn probabilities(&self) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        self.proposals.iter().map(|proposal| proposal.count as f64 / self.match_count as f64)
    }

    /// The sum of the probabilities: how many tokens one can expect to be accepted.
    pub fn score(&self) -> f64 {
        self.sum as f64 / self.match_count.max(1) as f64
    }

    /// The length of the context's suffix that the draft continues. If there are no tokens, it is
    /// that of the longest match in the first source that has one.
    pub fn match_len(&self) -> usize {
        self.match_len
    }

    /// Whether the score is less than `sum / match_count`.
    pub(super) fn is_below(&self, sum: u128, match_count: usize) -> bool {
        self.sum * (match_count as u128) < sum.saturating_mul(self.match_count.max(1) as u128)
    }
}
