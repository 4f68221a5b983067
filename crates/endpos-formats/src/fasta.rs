use std::io::BufRead;

use endpos_core::internal::Monitor;

use crate::collector::{Collector, as_name};
use crate::encoding::Encoding;
use crate::error::{Cause, Error};
use crate::lines::for_each_line;

/// Adds a document for each record.
///
/// White space and comment lines (`;`, `#`, `!`) are skipped anywhere, and so is a title above the
/// first record. What could be lost sequence is an error instead.
pub(crate) fn read<S: Encoding>(
    stream: impl BufRead,
    fold_case: bool,
    monitor: Monitor<'_>,
    text: &mut Collector<'_, S>,
) -> Result<(), Error> {
    let (mut in_record, mut has_title) = (false, false);
    let mut sequence = Vec::<u8>::new();
    for_each_line(stream, monitor, |line| match line.bytes.trim_ascii() {
        [] | [b';' | b'#' | b'!', ..] => Ok(()),
        [b'>', header @ ..] => {
            in_record = true;
            text.start_document(id(header).as_deref())
        }
        title if !in_record => {
            has_title = true;
            if looks_like_sequence(title) {
                return Err(Cause::SequenceWithoutHeader.error());
            }
            Ok(())
        }
        letters => {
            sequence.clear();
            sequence.extend(letters.iter().filter(|byte| !byte.is_ascii_whitespace()));
            // A `>` here is the header of a file that was joined on without a line ending.
            if let Some(&bad) = sequence.iter().find(|&&b| !b.is_ascii_graphic() || b == b'>') {
                return Err(Cause::NotSequence(bad).error());
            }
            if fold_case {
                sequence.make_ascii_uppercase();
            }
            text.extend(&S::decode(&sequence, line.offset)?)
        }
    })?;
    if has_title && !in_record {
        return Err(Cause::NoFastaRecord.error());
    }
    Ok(())
}

/// The first word of a header.
fn id(header: &[u8]) -> Option<String> {
    header.split(u8::is_ascii_whitespace).find(|word| !word.is_empty()).map(as_name)
}

/// Whether a line could be sequence, and so must not be skipped as a title. A title has a digit or
/// punctuation, or is words in lower or mixed case.
fn looks_like_sequence(line: &[u8]) -> bool {
    let letters_in = |set: &[u8]| line.iter().all(|b| set.contains(b) || !b.is_ascii_alphabetic());
    let is_one_run = !line.iter().any(u8::is_ascii_whitespace);
    let has = |case: fn(&u8) -> bool| line.iter().any(case);
    line.iter().all(|b| b.is_ascii_alphabetic() || b.is_ascii_whitespace() || b"-*.".contains(b))
        && has(u8::is_ascii_alphabetic)
        && (!has(u8::is_ascii_lowercase)
            || letters_in(b"acgtunryswkmbdhv")
            || (is_one_run && (!has(u8::is_ascii_uppercase) || line.len() >= 20)))
}
