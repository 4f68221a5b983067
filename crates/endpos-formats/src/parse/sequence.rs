//! What FASTA and FASTQ have in common.

use crate::error::{Error, Fault, fail};
use crate::unicode::as_name;

pub(crate) fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b';' | b'#' | b'!', ..])
}

/// The first word of a header, which comes without its `>` or `@`.
pub(super) fn id(header: &[u8]) -> Option<String> {
    words(header).next().map(as_name)
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// Appends the letters of a line of sequence. White space is skipped, and so are numbers that
/// stand beside words of letters, since they are positions.
pub(super) fn push_letters(line: &[u8], sequence: &mut Vec<u8>) -> Result<(), Error> {
    // A `>` here is the header of a file that was joined on without a line ending.
    let is_letter = |byte: u8| byte.is_ascii_graphic() & (byte != b'>');
    if line.iter().fold(true, |all, &byte| all & is_letter(byte)) {
        sequence.extend_from_slice(line);
        return Ok(());
    }
    if let Some(&bad) = words(line).flatten().find(|&&byte| !is_letter(byte)) {
        return fail(Fault::NotSequence(bad));
    }
    let has_positions = words(line).any(|word| word.iter().all(u8::is_ascii_alphabetic));
    let is_position = |word: &[u8]| has_positions && word.iter().all(u8::is_ascii_digit);
    sequence.extend(words(line).filter(|word| !is_position(word)).flatten());
    Ok(())
}

/// Whether a line could be sequence, and so must not be skipped as a title. A title has a digit or
/// punctuation, or is words in lower or mixed case.
pub(crate) fn looks_like_sequence(line: &[u8]) -> bool {
    let letters_in = |set: &[u8]| line.iter().all(|b| set.contains(b) || !b.is_ascii_alphabetic());
    let is_one_run = !line.iter().any(u8::is_ascii_whitespace);
    let has = |case: fn(&u8) -> bool| line.iter().any(case);
    line.iter().all(|b| b.is_ascii_alphabetic() || b.is_ascii_whitespace() || b"-*.".contains(b))
        && has(u8::is_ascii_alphabetic)
        && (!has(u8::is_ascii_lowercase)
            || letters_in(b"acgtunryswkmbdhv")
            || (is_one_run && (!has(u8::is_ascii_uppercase) || line.len() >= 20)))
}
