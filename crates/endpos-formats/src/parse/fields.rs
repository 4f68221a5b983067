//! Which fields of a record are its documents and its name.

use std::ops::ControlFlow;

use super::json::Object;
use super::sequence::is_comment;
use crate::error::Error;
use crate::lines::Lines;
use crate::stream::PIECE;
use crate::unicode;
use crate::usage::Given;

pub(crate) const DEFAULT_FIELD: &str = "text";

#[derive(Clone, Debug)]
pub(crate) struct Fields {
    /// Each is a document. There is at least one, and only queries have more.
    pub(crate) texts: Vec<String>,
    pub(crate) fallback: Fallback,
    /// The field with the name, and the option that asks for it.
    pub(crate) name: Option<(String, Given)>,
    pub(crate) needs_name: bool,
}

/// Whether a record that lacks the field may have the default one instead. That lets one option
/// serve a corpus with `body` and queries with `text`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fallback {
    Never,
    /// The text was read from that field, so its name is not mistyped.
    Always,
    /// If some other query has that field.
    IfSeen,
}

/// Whether a line of JSON Lines is a record, and not blank or a comment.
pub(super) fn is_record(line: &[u8]) -> bool {
    !(line.is_empty() || is_comment(line) || line.starts_with(b"//"))
}

/// The current line, and the object that it is.
pub(super) fn object_in<'l>(lines: &'l Lines<'_>) -> Result<(&'l str, Object<'l>), Error> {
    let line = unicode::as_str(lines.bytes(), lines.offset())?.trim_start_matches('\u{FEFF}');
    Ok((line, Object::parse(line, line.trim_ascii())?))
}

/// Looks among the first records for one that holds a document. If none does, it gives the error of
/// the first line, provided that this is an object.
pub(crate) fn find_field(
    mut lines: Lines<'_>,
    fields: &Fields,
) -> Result<ControlFlow<(), Option<Error>>, Error> {
    let default = (fields.fallback != Fallback::Never).then_some(DEFAULT_FIELD);
    let wanted = fields.texts.iter().map(String::as_str).chain(default);
    let is_document = |value: &str| match value.as_bytes() {
        [b'[', items @ ..] => matches!(items.trim_ascii_start(), [b'0'..=b'9' | b']', ..]),
        value => value.starts_with(b"\""),
    };
    let mut first_error = None;
    // The first record may be broken, and as long as it likes.
    let mut records = 0;
    while (records < 2 || lines.offset() < PIECE as u64) && lines.next_line()? {
        if !is_record(lines.trimmed()) {
            continue;
        }
        records += 1;
        // An object that is spread over lines may have whole ones inside, which are no records.
        let Ok((_, object)) = object_in(&lines) else {
            if lines.trimmed().starts_with(b"{\"") && records == 1 {
                continue;
            }
            break;
        };
        let values = wanted.clone().filter_map(|field| object.find(field).ok()?);
        if values.clone().any(is_document) {
            return Ok(ControlFlow::Break(()));
        }
        if records == 1 && values.count() == 0 {
            first_error = Some(lines.locate(object.missing(&fields.texts[0])));
        }
    }
    Ok(ControlFlow::Continue(first_error))
}
