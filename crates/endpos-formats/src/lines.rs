//! Splits text into lines, however it was saved.

use std::io::{BufRead, Cursor, Read};

use endpos_core::internal::{Monitor, check_size};

use crate::error::{self, Cause, Error};

/// A line without its ending.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub(crate) bytes: &'a [u8],
    /// Where it starts in its file.
    pub(crate) offset: u64,
}

/// Bytes read between two checks of the limits.
const PIECE: u64 = 1 << 20;

/// Visits each line, adding its number to any error.
///
/// A byte-order mark is dropped, and UTF-16 that has one becomes UTF-8. Lines end with LF or CRLF,
/// or with CR in a file that has no LF; the last needs no ending.
pub(crate) fn for_each_line(
    mut stream: impl BufRead,
    monitor: Monitor<'_>,
    visit: impl FnMut(Line<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut start = Vec::new();
    stream.by_ref().take(3).read_to_end(&mut start).map_err(error::io)?;
    let unit: fn([u8; 2]) -> u16 = match start[..] {
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        [0xEF, 0xBB, 0xBF] => return split(stream, 3, monitor, visit),
        _ => return split(Cursor::new(start).chain(stream), 0, monitor, visit),
    };
    let mut bytes = start;
    while stream.by_ref().take(PIECE).read_to_end(&mut bytes).map_err(error::io)? > 0 {
        check_held(bytes.len(), bytes.len() / 4, monitor)?;
    }
    split(from_utf16(&bytes, unit)?.as_bytes(), 0, monitor, visit)
}

/// Checks the limits on a buffer of `bytes` that holds at least `symbols`.
fn check_held(bytes: usize, symbols: usize, monitor: Monitor<'_>) -> Result<(), Error> {
    check_size(symbols as u64).and(monitor.holding(bytes)).map(drop).map_err(error::limit)
}

/// Decodes what follows the byte-order mark.
fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (units, _) = bytes[2..].as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit));
    let text: String = characters.map_while(Result::ok).collect();
    match 2 + 2 * text.encode_utf16().count() {
        used if used < bytes.len() => Err(Cause::Utf16(used as u64).error()),
        _ => Ok(text),
    }
}

fn split(
    mut stream: impl BufRead,
    mut offset: u64,
    monitor: Monitor<'_>,
    mut visit: impl FnMut(Line<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut buffer, mut number) = (Vec::new(), 0);
    loop {
        read_line(&mut stream, &mut buffer, monitor).map_err(|error| error.on_line(number + 1))?;
        if buffer.is_empty() {
            return Ok(());
        }
        let only_line = number == 0 && !buffer.ends_with(b"\n");
        for whole in buffer.split_inclusive(|&byte| only_line && byte == b'\r') {
            let bytes = whole.strip_suffix(b"\n").unwrap_or(whole);
            let bytes = bytes.strip_suffix(b"\r").unwrap_or(bytes);
            number += 1;
            visit(Line { bytes, offset }).map_err(|error| error.on_line(number))?;
            offset += whole.len() as u64;
        }
    }
}

/// Replaces `line` with the next one and its LF, giving up on one that no index could hold.
fn read_line(
    stream: &mut impl BufRead,
    line: &mut Vec<u8>,
    monitor: Monitor<'_>,
) -> Result<(), Error> {
    line.clear();
    let mut characters = 0;
    loop {
        let before = line.len();
        let read = stream.by_ref().take(PIECE).read_until(b'\n', line).map_err(error::io)?;
        if read == 0 || line.ends_with(b"\n") {
            return Ok(());
        }
        // UTF-8 has at most three continuation bytes to a character.
        let starts = line[before..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        characters += starts.max(read / 4);
        check_held(line.len(), characters, monitor)?;
    }
}
