use endpos_core::internal::error::{Fault, check_size};

use crate::{Error, Factor, Position, Symbol, Text};

/// The text that these factors spell: the inverse of [`factorize`](crate::factorize()), apart from
/// names. The number of documents is needed because an empty one has no factor. O(n).
///
/// # Errors
///
/// [`InvalidFactor`](crate::ErrorKind::InvalidFactor) if a factor leaves a gap, overlaps the one
/// before, is in no document or copies what is not yet there; the message gives its number, from 0.
/// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`MAX_SIZE`](crate::MAX_SIZE).
///
/// # Examples
///
/// ```
/// use endpos_analysis::{ErrorKind, Factor, Position, Text, decode};
///
/// let at = |offset| Position { document: 0, offset };
/// let literal = Factor::Literal { at: at(0), symbol: b'a' };
/// let copy = Factor::Copy { at: at(1), len: 3, source: at(0) };
/// assert_eq!(decode([literal, copy], 1)?, Text::from("aaaa"));
/// assert_eq!(decode([copy], 1).unwrap_err().kind(), ErrorKind::InvalidFactor);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn decode<S: Symbol>(
    factors: impl IntoIterator<Item = Factor<S>>,
    document_count: usize,
) -> Result<Text<S>, Error> {
    check_size(document_count as u64)?;
    let mut decoder = Decoder { symbols: Vec::new(), starts: Vec::new(), document_count };
    for (number, factor) in factors.into_iter().enumerate() {
        decoder.push(number, factor)?;
    }
    let Decoder { symbols, mut starts, .. } = decoder;
    starts.resize(document_count + 1, symbols.len());
    Ok(Text::from_documents(starts.windows(2).map(|pair| &symbols[pair[0]..pair[1]])))
}

struct Decoder<S> {
    symbols: Vec<S>,
    /// Where each document so far starts.
    starts: Vec<usize>,
    document_count: usize,
}

impl<S: Symbol> Decoder<S> {
    fn push(&mut self, number: usize, factor: Factor<S>) -> Result<(), Error> {
        let (at, len) = match factor {
            Factor::Literal { at, .. } => (at, 1),
            Factor::Copy { at, len, .. } => (at, len),
        };
        if at.document >= self.document_count {
            return Err(invalid_factor(number, "is past the last document"));
        }
        let done = self.symbols.len();
        self.starts.resize(self.starts.len().max(at.document + 1), done);
        if at.document + 1 < self.starts.len() || at.offset != done - self.starts[at.document] {
            return Err(invalid_factor(number, "does not start where the text so far ends"));
        }
        check_size(((done + self.document_count) as u64).saturating_add(len as u64))?;
        match factor {
            Factor::Literal { symbol, .. } => self.symbols.push(symbol),
            Factor::Copy { source, .. } => {
                let start = self.index_of(source, len).ok_or_else(|| {
                    invalid_factor(number, "copies symbols that are not in the text before it")
                })?;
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

/// The error for a factor that spells nothing. `fault` completes a sentence about it.
fn invalid_factor(number: usize, fault: &str) -> Error {
    Fault::refused(crate::ErrorKind::InvalidFactor, format!("factor {number} {fault}"))
}
