//! Documents in the automaton that suits a cache's depth.

use endpos_core::Error;

use super::counted::Counted;
use super::search::Search;
use crate::explicit::LIMIT;
use crate::generations::{Generation, Generations};
use crate::refusals::check_limit;
use crate::steps::AutomatonSteps;
use crate::{DocumentId, DynamicAutomaton};

#[derive(Clone)]
pub(super) enum Texts {
    Bounded(Generations<Counted>),
    /// Without a depth, counting along the suffix links would be quadratic on a run of one token.
    Unbounded(Box<DynamicAutomaton<u32>>),
}

impl Texts {
    pub(super) fn new(max_depth: Option<usize>) -> Self {
        match max_depth {
            Some(depth) => Self::Bounded(Generations::new(Counted::new(depth.max(1)))),
            None => Self::Unbounded(Box::default()),
        }
    }

    pub(super) fn check_room(&self, more: usize) -> Result<(), Error> {
        let size = match self {
            Self::Bounded(texts) => texts.size,
            Self::Unbounded(texts) => texts.symbol_count() + texts.document_count(),
        };
        check_limit(size + more, "tokens plus requests", LIMIT)
    }

    /// The id must be later than all others here.
    pub(super) fn open(&mut self, id: DocumentId) -> Result<(), Error> {
        match self {
            Self::Bounded(texts) => texts.extend(id, &[]),
            Self::Unbounded(texts) => texts.open_as(id)?,
        }
        Ok(())
    }

    pub(super) fn extend(&mut self, id: DocumentId, tokens: &[u32]) -> Result<(), Error> {
        match self {
            Self::Bounded(texts) => texts.extend(id, tokens),
            Self::Unbounded(texts) => texts.extend_from_slice(id, tokens)?,
        }
        Ok(())
    }

    pub(super) fn remove(&mut self, id: DocumentId) -> Result<(), Error> {
        match self {
            Self::Bounded(texts) => texts.remove(id),
            Self::Unbounded(texts) => texts.remove_document(id)?,
        }
        Ok(())
    }

    pub(super) fn offer_to(&self, search: &mut Search<'_>) {
        match self {
            Self::Bounded(texts) => search.try_source::<Counted>(texts),
            Self::Unbounded(texts) => search.try_source(texts.current()),
        }
    }

    /// Of the current generation, and of the other if there is one.
    pub(super) fn bytes(&self) -> (usize, Option<usize>) {
        match self {
            Self::Bounded(texts) => (texts.bytes(), texts.other_bytes()),
            Self::Unbounded(texts) => (texts.current().bytes(), texts.other_bytes()),
        }
    }

    pub(super) fn steps(&self) -> AutomatonSteps {
        match self {
            Self::Bounded(texts) => texts.steps(),
            Self::Unbounded(texts) => texts.steps(),
        }
    }
}
