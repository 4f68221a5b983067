//! Keeps users' text from acting on a terminal or breaking a line.

use std::fmt::{self, Write};

/// Controls, line separators, and the marks that reorder what follows them.
pub(super) fn is_active(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

fn write_char(out: &mut impl Write, c: char) -> fmt::Result {
    match c {
        '\t' | '\n' | '\r' => write!(out, "{}", c.escape_default()),
        _ if !is_active(c) => out.write_char(c),
        _ if c.is_ascii() => write!(out, "\\x{:02x}", u32::from(c)),
        _ => write!(out, "{}", c.escape_unicode()),
    }
}

/// Writes the characters of `bytes` with `write`, and what is not UTF-8 as `\xNN`.
fn write_bytes<W: Write>(
    out: &mut W,
    bytes: &[u8],
    write: impl Fn(&mut W, char) -> fmt::Result,
) -> fmt::Result {
    for chunk in bytes.utf8_chunks() {
        chunk.valid().chars().try_for_each(|c| write(out, c))?;
        chunk.invalid().iter().try_for_each(|byte| write!(out, "\\x{byte:02x}"))?;
    }
    Ok(())
}

/// Escapes a backslash too, so that the exact bytes can be read back.
pub(super) fn write_cell(out: &mut impl Write, bytes: &[u8]) -> fmt::Result {
    write_bytes(
        out,
        bytes,
        |out, c| if c == '\\' { out.write_str("\\\\") } else { write_char(out, c) },
    )
}

/// The text with only what is not UTF-8 escaped.
pub(super) fn as_string(bytes: &[u8]) -> String {
    let mut string = String::new();
    let _ = write_bytes(&mut string, bytes, String::write_char);
    string
}

/// A message as one inert line.
pub(crate) fn without_controls(message: &str) -> String {
    let mut line = String::new();
    let _ = write_bytes(&mut line, message.as_bytes(), write_char);
    line
}
