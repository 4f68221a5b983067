use endpos_core::MAX_SIZE;

use crate::{Factor, Position, Symbol, Text};

/// Factors that spell no text. The message names the factor, counting from 0, and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct DecodeError(Cause);

#[derive(Clone, Debug, thiserror::Error)]
enum Cause {
    #[error("factor {0} does not start where the text so far ends")]
    Misplaced(usize),
    #[error("factor {0} is in document {1}, but there are only {2}")]
    NoSuchDocument(usize, usize, usize),
    #[error("factor {0} copies symbols that are not in the text before it")]
    BadSource(usize),
    #[error("the text would be past the limit of {MAX_SIZE} symbols plus documents")]
    TooLarge,
}

/// The text of `documents` documents that these factors spell: the inverse of
/// [`factorize`](crate::factorize), apart from names. The number is needed because an empty
/// document has no factor. O(n).
///
/// # Errors
///
/// If a factor leaves a gap, overlaps the one before, is in no document or copies what is not yet
/// there; or if the text is past the size limit.
pub fn decode<S: Symbol>(
    factors: impl IntoIterator<Item = Factor<S>>,
    documents: usize,
) -> Result<Text<S>, DecodeError> {
    let room = MAX_SIZE.checked_sub(documents).ok_or(DecodeError(Cause::TooLarge))?;
    let mut decoder = Decoder { symbols: Vec::new(), starts: Vec::new(), documents, room };
    for (number, factor) in factors.into_iter().enumerate() {
        decoder.push(number, factor).map_err(DecodeError)?;
    }
    let Decoder { symbols, mut starts, .. } = decoder;
    starts.resize(documents + 1, symbols.len());
    Ok(Text::from_documents(starts.windows(2).map(|pair| &symbols[pair[0]..pair[1]])))
}

struct Decoder<S> {
    symbols: Vec<S>,
    /// Where each document so far starts.
    starts: Vec<usize>,
    documents: usize,
    /// The most symbols that the text may have.
    room: usize,
}

impl<S: Symbol> Decoder<S> {
    fn push(&mut self, number: usize, factor: Factor<S>) -> Result<(), Cause> {
        let (at, len) = match factor {
            Factor::Literal { at, .. } => (at, 1),
            Factor::Copy { at, len, .. } => (at, len),
        };
        if at.document >= self.documents {
            return Err(Cause::NoSuchDocument(number, at.document, self.documents));
        }
        let done = self.symbols.len();
        self.starts.resize(self.starts.len().max(at.document + 1), done);
        if at.document + 1 < self.starts.len() || at.offset != done - self.starts[at.document] {
            return Err(Cause::Misplaced(number));
        }
        if len > self.room - done {
            return Err(Cause::TooLarge);
        }
        match factor {
            Factor::Literal { symbol, .. } => self.symbols.push(symbol),
            Factor::Copy { source, .. } => {
                let start = self.index_of(source, len).ok_or(Cause::BadSource(number))?;
                // A copy that overlaps itself is periodic, so each round can take all there is.
                while self.symbols.len() < done + len {
                    let left = done + len - self.symbols.len();
                    self.symbols.extend_from_within(start..self.symbols.len().min(start + left));
                }
            }
        }
        Ok(())
    }

    /// Where a source starts, if it starts in the text so far and stays within its document.
    fn index_of(&self, source: Position, len: usize) -> Option<usize> {
        let start = self.starts.get(source.document)?.checked_add(source.offset)?;
        let fits = |&end: &usize| start + len <= end;
        (start < self.symbols.len() && self.starts.get(source.document + 1).is_none_or(fits))
            .then_some(start)
    }
}
