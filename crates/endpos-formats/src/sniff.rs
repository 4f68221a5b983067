//! What a file seems to be, by its first bytes. This chooses an input's format only on request.

use serde::de::IgnoredAny;

use crate::format::Format;
use crate::note::Remark;
use crate::parse::npy;
use crate::parse::sequence::{is_comment, looks_like_sequence};
use crate::stream::PIECE;
use crate::unicode::{UTF8_MARK, Wide};

/// What to tell the user about a file whose bytes are all taken as data.
pub(crate) fn remark(head: &[u8], read_as: Format) -> Option<Remark> {
    if head.starts_with(npy::MAGIC) {
        Some(Remark::LooksLike(Format::Npy))
    } else if head.starts_with(b"PK\x03\x04") {
        Some(Remark::Bundle("zip"))
    } else if head.get(257..263).is_some_and(|mark| mark == b"ustar\0" || mark == b"ustar ") {
        Some(Remark::Bundle("tar"))
    } else if read_as == Format::Raw {
        records(head).map(Remark::LooksLike).or(Wide::of(head).map(|_| Remark::WideText))
    } else {
        None
    }
}

/// The format of records that a text seems to be in.
pub(crate) fn records(head: &[u8]) -> Option<Format> {
    let is_cut = head.len() >= PIECE;
    let narrowed: Vec<u8>;
    let head = match Wide::of(head) {
        Some(_) => {
            narrowed = head.iter().copied().filter(|byte| (1..0x80).contains(byte)).collect();
            &narrowed
        }
        None => head.strip_prefix(UTF8_MARK).unwrap_or(head),
    };
    let lines = head.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let mut lines = lines.filter(|line| !line.is_empty() && !is_comment(line));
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
