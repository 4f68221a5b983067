use std::io::{self, Write};

use super::{Row, Value, escape};

/// A row is about the first of these that it has.
const SUBJECTS: [&str; 4] = ["text", "symbol", "bwt", "pattern"];

/// Writes a row as one line of JSON.
///
/// If any of its text is not UTF-8, the row also gets the exact bytes: those of its subject as
/// `hex`, and those of its other texts as `KEY_hex`. If it has been spelled from a row of `tokens`,
/// it gets their ids as `KEY_ids`, or for a single token as `KEY_id`.
pub(super) fn write_row(out: &mut impl Write, row: &Row<'_>, tokens: &Row<'_>) -> io::Result<()> {
    for (column, (key, value)) in row.iter().enumerate() {
        write!(out, "{}\"{key}\":", if column == 0 { '{' } else { ',' })?;
        match value {
            Value::Null => out.write_all(b"null")?,
            Value::Number(number) => write!(out, "{number}")?,
            Value::Id(id) => write!(out, "{id}")?,
            Value::Typed(bytes, _) => write_string(out, &escape::as_string(bytes))?,
            Value::Ids(ids) | Value::Continuation(ids) => serde_json::to_writer(&mut *out, ids)?,
            Value::Label(label) => write_string(out, label)?,
            Value::Text(bytes) => write_string(out, &escape::as_string(bytes))?,
        }
    }
    for (key, value) in tokens {
        match value {
            Value::Id(id) => write!(out, ",\"{key}_id\":{id}")?,
            Value::Ids(ids) | Value::Continuation(ids) => {
                write!(out, ",\"{key}_ids\":{}", serde_json::to_string(ids)?)?
            }
            Value::Typed(_, ids) => write!(out, ",\"{key}_ids\":{}", serde_json::to_string(ids)?)?,
            _ => {}
        }
    }
    let texts = row.iter().filter_map(|(key, value)| match value {
        Value::Text(bytes) => Some((*key, bytes)),
        _ => None,
    });
    if texts.clone().any(|(_, bytes)| str::from_utf8(bytes).is_err()) {
        let subject =
            SUBJECTS.into_iter().find(|subject| row.iter().any(|(key, _)| key == subject));
        for (key, bytes) in texts {
            let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
            if Some(key) == subject {
                write!(out, ",\"hex\":\"{hex}\"")?;
            } else {
                write!(out, ",\"{key}_hex\":\"{hex}\"")?;
            }
        }
    }
    out.write_all(b"}\n")
}

/// JSON requires escapes for the ASCII controls only; a terminal obeys others too.
fn write_string(out: &mut impl Write, string: &str) -> io::Result<()> {
    let json = serde_json::to_string(string)?;
    for piece in json.split_inclusive(escape::is_active) {
        match piece.char_indices().next_back() {
            Some((end, c)) if escape::is_active(c) => {
                write!(out, "{}\\u{:04x}", &piece[..end], u32::from(c))?;
            }
            _ => out.write_all(piece.as_bytes())?,
        }
    }
    Ok(())
}
