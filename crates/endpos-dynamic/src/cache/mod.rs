//! A language model's requests, as a source of drafts: SuffixDecoding (Oliaro, Jia, Campos and Qiao).

mod bounded;
mod corpus;
mod counted;
mod search;
mod source;
mod speculation;
mod texts;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use corpus::Corpus;
use endpos_core::internal::values::memory_usage;
use endpos_core::{Error, MemoryUsage};
use search::Search;
use texts::Texts;

use crate::DocumentId;
use crate::refusals::unknown_request;
use crate::steps::AutomatonSteps;

pub use corpus::DraftCorpus;
pub(crate) use source::{Automaton, Step};
pub(crate) use speculation::round_down;
pub use speculation::{Speculation, SpeculationOptions};

/// Drafts for a serving loop, from a request's own text, from all cached responses, and from a
/// corpus.
///
/// A request is *active* from [`start_request`](Self::start_request) to
/// [`stop_request`](Self::stop_request), and its prompt serves only itself. Its response is *cached*
/// from the start until it is evicted, and serves every request. Either may end first.
///
/// No call pauses for the sake of others: its time follows the tokens that it adds, evicts or
/// proposes. A token costs O(depth × log vocabulary), and with no depth amortised O(log n) for n
/// cached tokens. Beyond that, a state's transitions are copied when it splits or its table is
/// resized, which takes O(vocabulary) at worst. Memory is linear in the tokens held.
///
/// Its *size limit* is 500,000,000 cached tokens plus requests, and as many for one request.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::{DraftCache, SpeculationOptions};
///
/// let mut cache = DraftCache::new().max_cached_requests(Some(10_000));
/// let first = cache.start_request(&[1, 2, 3])?;
/// cache.add_response(first, &[4, 5, 6, 7])?;
/// cache.stop_request(first)?;
///
/// let second = cache.start_request(&[9, 4, 5])?;
/// let draft = cache.speculate(second, &[9, 4, 5], SpeculationOptions::new())?;
/// assert!(draft.tokens().eq([6, 7]));
/// assert_eq!((draft.match_len(), draft.score()), (2, 2.0));
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone)]
pub struct DraftCache {
    max_depth: Option<usize>,
    max_cached_requests: Option<usize>,
    /// Each has one document: its prompt and its response.
    active: BTreeMap<RequestId, Texts>,
    cached: BTreeSet<RequestId>,
    responses: Texts,
    corpus: Option<Arc<Corpus>>,
}

/// A request of a [`DraftCache`]. Ids are ordered by when their requests were started, and none is
/// issued twice in a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RequestId(DocumentId);

impl DraftCache {
    /// An empty cache of depth 64, which keeps every response.
    pub fn new() -> Self {
        Self::with_max_depth(Some(64))
    }

    /// An empty cache in which a match and the draft after it span at most `max_depth` tokens.
    ///
    /// With `None` they may have any length, but every call takes several times as long.
    pub fn with_max_depth(max_depth: Option<usize>) -> Self {
        Self {
            max_depth,
            max_cached_requests: None,
            active: BTreeMap::new(),
            cached: BTreeSet::new(),
            responses: Texts::new(max_depth),
            corpus: None,
        }
    }

    /// Makes [`start_request`](Self::start_request) evict the oldest responses, so that no more than
    /// this many are cached. With 0, a request drafts from no other.
    #[must_use]
    pub fn max_cached_requests(self, max_cached_requests: Option<usize>) -> Self {
        Self { max_cached_requests, ..self }
    }

    /// Drafts from a finished index too. Each token that is tried there costs a search for the match
    /// and a list of its continuations. Long lists are remembered.
    #[must_use]
    pub fn corpus(self, corpus: Arc<dyn DraftCorpus>) -> Self {
        Self { corpus: Some(Arc::new(Corpus::new(corpus))), ..self }
    }

    /// Starts a request with an empty response. If the cache is full, this evicts the response of
    /// the request that was started first, even if that is still active.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if that would pass the size limit. Nothing changes
    /// then.
    pub fn start_request(&mut self, prompt: &[u32]) -> Result<RequestId, Error> {
        let mut own = Texts::new(self.max_depth);
        own.check_room(1 + prompt.len())?;
        self.responses.check_room(1)?;
        let request = RequestId(DocumentId::issue());
        own.open(request.0)?;
        own.extend(request.0, prompt)?;
        self.active.insert(request, own);

        let capacity = self.max_cached_requests.unwrap_or(usize::MAX);
        while self.cached.len() >= capacity
            && let Some(&oldest) = self.cached.first()
        {
            self.evict_response(oldest)?;
        }
        if capacity > 0 {
            self.responses.open(request.0)?;
            self.cached.insert(request);
        }
        Ok(request)
    }

    /// Appends tokens to an active request's response. Others draft from them at once, unless the
    /// response has been evicted.
    ///
    /// # Errors
    ///
    /// [`UnknownDocument`](crate::ErrorKind::UnknownDocument) if the request is not active, and
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if that would pass the size limit. Nothing changes
    /// then.
    pub fn add_response(&mut self, request: RequestId, tokens: &[u32]) -> Result<(), Error> {
        let own = self.active.get_mut(&request).ok_or_else(|| unknown_request("active"))?;
        own.check_room(tokens.len())?;
        if self.cached.contains(&request) {
            self.responses.check_room(tokens.len())?;
            self.responses.extend(request.0, tokens)?;
        }
        own.extend(request.0, tokens)
    }

    /// Ends a request and forgets its prompt. Its response stays cached.
    ///
    /// # Errors
    ///
    /// [`UnknownDocument`](crate::ErrorKind::UnknownDocument) if the request is not active.
    pub fn stop_request(&mut self, request: RequestId) -> Result<(), Error> {
        self.active.remove(&request).map(drop).ok_or_else(|| unknown_request("active"))
    }

    /// Takes a response out of every other request's drafts, at once.
    ///
    /// # Errors
    ///
    /// [`UnknownDocument`](crate::ErrorKind::UnknownDocument) if the response is not cached.
    pub fn evict_response(&mut self, request: RequestId) -> Result<(), Error> {
        self.cached.take(&request).ok_or_else(|| unknown_request("cached"))?;
        self.responses.remove(request.0)
    }

    /// Proposes how `context` goes on, for an active request. It is quickest if the context is the
    /// end of that request's prompt and response.
    ///
    /// Each suffix of the context that occurs in a source is continued by the most frequent tokens
    /// there, and the draft with the highest [score](Speculation::score) wins. Ties go to the
    /// request's own text, then to the responses, and within a source to the longer match. Of tokens
    /// that are equally frequent, the least is taken.
    ///
    /// A cache with no depth takes the earliest of such tokens, except in the corpus. It tries only
    /// the 64 longest suffixes that differ in their counts.
    ///
    /// # Errors
    ///
    /// [`UnknownDocument`](crate::ErrorKind::UnknownDocument) if the request is not active.
    pub fn speculate(
        &self,
        request: RequestId,
        context: &[u32],
        options: SpeculationOptions,
    ) -> Result<Speculation, Error> {
        let own = self.active.get(&request).ok_or_else(|| unknown_request("active"))?;
        let mut search = Search::new(context, request.0, options, self.max_depth);
        own.offer_to(&mut search);
        self.responses.offer_to(&mut search);
        if let Some(corpus) = &self.corpus {
            search.try_source::<Corpus>(corpus);
        }
        Ok(search.finish())
    }

    /// The active requests, oldest first.
    pub fn active_requests(&self) -> impl ExactSizeIterator<Item = RequestId> + Clone + '_ {
        self.active.keys().copied()
    }

    /// The requests whose responses are cached, oldest first.
    pub fn cached_requests(&self) -> impl ExactSizeIterator<Item = RequestId> + Clone + '_ {
        self.cached.iter().copied()
    }

    /// The bytes in use, without the corpus's own. O(n).
    pub fn memory_usage(&self) -> MemoryUsage {
        let (responses, rebuild) = self.responses.bytes();
        memory_usage([
            ("active requests", Some(self.active.values().map(|own| own.bytes().0).sum())),
            ("cached responses", Some(responses)),
            ("rebuild", rebuild),
            ("followers in the corpus", self.corpus.as_ref().map(|corpus| corpus.bytes())),
        ])
    }

    pub(crate) fn steps(&self) -> AutomatonSteps {
        self.responses.steps()
    }
}

impl Default for DraftCache {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for DraftCache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DraftCache")
            .field("max_depth", &self.max_depth)
            .field("active", &self.active.len())
            .field("cached", &self.cached.len())
            .finish_non_exhaustive()
    }
}
