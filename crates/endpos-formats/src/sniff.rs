//! What a file seems to be, by its first bytes.

use std::borrow::Cow;

use serde::de::IgnoredAny;

use crate::format::Format;
use crate::parse::sequence::{is_comment, looks_like_sequence};
use crate::stream::PIECE;
use crate::unicode::{UTF8_MARK, Wide};

pub(crate) const ARROW_FILE_MARK: &[u8] = b"ARROW1";
pub(crate) const ARROW_MESSAGE_MARK: &[u8] = b"\xFF\xFF\xFF\xFF";
pub(crate) const MEGATRON_MARK: &[u8] = b"MMIDIDX\0\0";

/// Parquet or Arrow, if a file starts as no text does but they do.
pub(crate) fn table(start: &[u8]) -> Option<Format> {
    // A list of genes may start with `PAR1`, but not go on with a field of Thrift.
    if start.starts_with(b"PAR1\x15") {
        return Some(Format::Parquet);
    }
    let is_file = start.strip_prefix(ARROW_FILE_MARK).is_some_and(|rest| rest.starts_with(b"\0\0"));
    // A stream has no mark of its own. It starts with a message's length and its root table.
    let message = start.strip_prefix(ARROW_MESSAGE_MARK);
    let is_stream = matches!(message, Some([_, _, _, 0, 0x10, 0, 0, 0, ..]));
    (is_file || is_stream).then_some(Format::Arrow)
}

/// Whether there are control bytes that no text has, in any encoding of single bytes or in UTF-8.
pub(crate) fn is_binary(head: &[u8]) -> bool {
    let is_control = |byte: u8| (byte < b' ') & !(b'\t'..=b'\r').contains(&byte) & (byte != 0x1B);
    Wide::of(head).is_none() && head.iter().fold(false, |any, &byte| any | is_control(byte))
}

/// The width of the token ids that bytes without a header seem to be.
///
/// In text and in compressed data, the bytes at even and at odd offsets are alike. In ids they are
/// the low and the high halves, and the high ones are mostly small, since frequent tokens come
/// first in a vocabulary. A file with a name that tokens often have needs less of a difference.
pub(crate) fn tokens(head: &[u8], extension: &str) -> Option<Format> {
    const TELLING: usize = 64;
    let is_named = ["bin", "tok", "tokens", "ids"].contains(&extension);
    let is_text = || !is_binary(head) && head.utf8_chunks().nth(1).is_none();
    if !head.len().is_multiple_of(2) || !(is_named || is_binary(head)) || is_text() {
        return None;
    }
    let sum = |first| head.iter().skip(first).step_by(2).map(|&byte| u64::from(byte)).sum::<u64>();
    let low = sum(0);
    let high = sum(1);
    let is_tokens = match is_named {
        true => head.len() < TELLING || 10 * low.abs_diff(high) > low,
        false => head.len() >= TELLING && 2 * high < low,
    };
    is_tokens.then(|| if has_small_u32(head) { Format::U32 } else { Format::U16 })
}

/// Whether bytes are 32-bit ids of a usual vocabulary, which has at most 2^19 tokens, and not just
/// very small 16-bit ids.
pub(crate) fn has_small_u32(head: &[u8]) -> bool {
    let (ids, rest) = head.as_chunks::<4>();
    let narrow = ids.iter().filter(|id| id[2] == 0).count();
    rest.is_empty() && ids.iter().all(|id| id[3] == 0 && id[2] < 8) && 2 * narrow >= ids.len()
}

/// Whether a text starts as a JSON array of objects does.
pub(crate) fn is_json_array(head: &[u8]) -> bool {
    let head = head.strip_prefix(UTF8_MARK).unwrap_or(head);
    head.iter().filter(|byte| !byte.is_ascii_whitespace()).take(3).eq(b"[{\"")
}

/// Whether the first line that could be a record starts as a JSON object does.
pub(crate) fn starts_object(head: &[u8]) -> bool {
    lines_of(&narrowed(head)).next().is_some_and(|first| first.starts_with(b"{"))
}

/// Whether any line is the header of a FASTA record.
pub(crate) fn has_fasta_header(head: &[u8]) -> bool {
    lines_of(&narrowed(head)).any(|line| line.starts_with(b">"))
}

/// The start of a text without a byte-order mark. Of UTF-16 or UTF-32, it keeps what is ASCII.
fn narrowed(head: &[u8]) -> Cow<'_, [u8]> {
    match Wide::of(head) {
        Some(_) => head.iter().copied().filter(|byte| (1..0x80).contains(byte)).collect(),
        None => head.strip_prefix(UTF8_MARK).unwrap_or(head).into(),
    }
}

fn lines_of(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = head.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    lines.filter(|line| !line.is_empty() && !is_comment(line))
}

/// The format of records that a text seems to be in.
pub(crate) fn records(head: &[u8]) -> Option<Format> {
    let is_cut = head.len() >= PIECE;
    let head = narrowed(head);
    let mut lines = lines_of(&head);
    let first = lines.next()?;
    let mut rest = lines.skip_while(|line| line.starts_with(b">")).peekable();
    let is_sequence = |line: &&[u8]| looks_like_sequence(line);
    match first[0] {
        b'>' => rest.next_if(is_sequence).map(|_| Format::Fasta),
        b'@' => {
            rest.next_if(is_sequence)?;
            let plus = rest.find(|line| !is_sequence(line));
            plus.map_or(is_cut, |line| line.starts_with(b"+")).then_some(Format::Fastq)
        }
        b'{' => match serde_json::from_slice::<IgnoredAny>(first) {
            Ok(_) => Some(Format::Jsonl),
            Err(error) => {
                (error.is_eof() && is_cut && rest.peek().is_none()).then_some(Format::Jsonl)
            }
        },
        _ => None,
    }
}
