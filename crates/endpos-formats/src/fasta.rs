use std::fmt::Write;
use std::io::BufRead;

use endpos_core::internal::Monitor;

use crate::collector::Collector;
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

/// The first word of a header. Bytes that are not UTF-8 become `\xNN`.
fn id(header: &[u8]) -> Option<String> {
    let word = header.split(u8::is_ascii_whitespace).find(|word| !word.is_empty())?;
    let mut id = String::new();
    for chunk in word.utf8_chunks() {
        let _ = write!(id, "{}{}", chunk.valid(), chunk.invalid().escape_ascii());
    }
    Some(id)
}

/// Bases alone, or one run of letters that is too long for a word.
fn looks_like_sequence(line: &[u8]) -> bool {
    line.iter().all(|byte| b"ACGTUN ".contains(&byte.to_ascii_uppercase()))
        || (line.len() >= 20 && line.iter().all(u8::is_ascii_alphabetic))
}
