//! Matching reads on both strands, or with gaps that match nothing.

use endpos::analysis::internal::check_letters;
use endpos::analysis::{self, Novelty, Span, Strand};
use endpos::{Options, Shards, Symbol};

use crate::any::{Any, with_type};
use crate::{Indexes, Result, Search, Text};

type Typed<'a, S> = analysis::ReadMatcher<'a, Shards<S>>;

/// An [`analysis::ReadMatcher`] of bytes or characters.
pub struct ReadMatcher<'a>(Letters<'a>);

enum Letters<'a> {
    Bytes(Box<Typed<'a, u8>>),
    Chars(Box<Typed<'a, char>>),
}

impl<'a> ReadMatcher<'a> {
    /// A matcher for these indexes, which may serve many parts of the reads.
    pub fn new(indexes: &'a Indexes, both_strands: bool, acgt_only: bool) -> Result<Self> {
        fn typed<S: Symbol>(
            shards: &Shards<S>,
            both_strands: bool,
            acgt_only: bool,
        ) -> Result<Box<Typed<'_, S>>> {
            Ok(Box::new(Typed::new(shards)?.both_strands(both_strands).acgt_only(acgt_only)))
        }
        indexes.check_letters()?;
        Ok(Self(match &indexes.shards {
            Any::U8(shards) => Letters::Bytes(typed(shards, both_strands, acgt_only)?),
            Any::Char(shards) => Letters::Chars(typed(shards, both_strands, acgt_only)?),
            _ => unreachable!("tokens have been refused"),
        }))
    }

    /// The spans that occur and lie in no longer one that does, each with its source's strand.
    pub fn maximal_matches(
        &self,
        reads: &Text,
        min_len: usize,
        options: &Options<'_>,
    ) -> Result<Vec<(Span, Strand)>> {
        Ok(match &self.0 {
            Letters::Bytes(own) => {
                own.maximal_matches(reads.typed::<u8>()?.documents(), min_len, options)
            }
            Letters::Chars(own) => {
                own.maximal_matches(reads.typed::<char>()?.documents(), min_len, options)
            }
        }?)
    }

    /// How many of the reads' n-grams are new to the text.
    pub fn novelty(&self, reads: &Text, options: &Options<'_>) -> Result<Novelty> {
        Ok(match &self.0 {
            Letters::Bytes(own) => own.novelty(reads.typed::<u8>()?.documents(), options),
            Letters::Chars(own) => own.novelty(reads.typed::<char>()?.documents(), options),
        }?)
    }
}

impl Indexes {
    /// Whether the text was read as DNA or RNA, so that half of all reads lie on its other strand.
    pub fn has_other_strand(&self) -> bool {
        self.notation().is_sequences() && Search::new(self).is_nucleotides()
    }

    /// Refuses tokens, for a question about bases.
    pub fn check_letters(&self) -> Result<()> {
        Ok(with_type!(S = self.symbol_type() => check_letters::<S>())?)
    }
}
