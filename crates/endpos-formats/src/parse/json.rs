//! Finds and decodes single fields of a JSON object, and leaves the rest as it is written.
//!
//! `serde_json` checks the line and splits it into keys and raw values. Every value stays a slice
//! of the line, so other fields are never decoded, and a value's address gives its [`place`].
//! Errors need that for their column, and cleaning to replace one value and keep every other byte.
//!
//! For `{"id": 1.50, "text": "a\nb"}` the values are `1.50` and `"a\nb"`, with its quotes and its
//! escape. [`string`] or [`each_ids`] then decodes the one that is wanted.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, Fault, excerpt, fail, listed};
use crate::stream::PIECE;

/// An object in a line: its keys, and its values as slices of that line.
pub(super) struct Object<'l> {
    line: &'l str,
    fields: Vec<(Cow<'l, str>, &'l str)>,
}

/// A string that is copied only if it has escapes.
#[derive(Deserialize)]
struct Borrowed<'l>(#[serde(borrow)] Cow<'l, str>);

struct EachField;

impl<'l> Visitor<'l> for EachField {
    type Value = Vec<(Cow<'l, str>, &'l str)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'l>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut fields = Vec::new();
        while let Some((Borrowed(key), value)) = map.next_entry::<_, &RawValue>()? {
            fields.push((key, value.get()));
        }
        Ok(fields)
    }
}

impl<'l> Object<'l> {
    /// Parses `json`, which is a slice of `line`.
    pub(super) fn parse(line: &'l str, json: &'l str) -> Result<Self, Error> {
        if !json.starts_with('{') {
            return fail(Fault::NotAnObject(excerpt(json.as_bytes())));
        }
        if let Ok(fields) = fields_of(json) {
            return Ok(Self { line, fields });
        }
        // The line may be Python's JSON, which has `NaN`. The strict copy has every value at the
        // same offset, so its slices lead back to those of the line.
        let strict = without_special_floats(json);
        let fields = fields_of(&strict).map_err(|error| invalid(&error, line, json))?;
        let in_line = |(key, value): (Cow<'_, str>, &str)| {
            (key.into_owned().into(), &json[place(&strict, value)..][..value.len()])
        };
        Ok(Self { line, fields: fields.into_iter().map(in_line).collect() })
    }

    /// The value of a field. If there is no field `a.b`, that means `b` in the object in `a`.
    ///
    /// So `a.b.c` tries the key `a.b.c`, then `b.c` inside `a`, then `c` inside `b` inside `a`.
    pub(super) fn find(&self, path: &str) -> Result<Option<&'l str>, Error> {
        let mut inner = None;
        let mut rest = path;
        loop {
            let object = inner.as_ref().unwrap_or(self);
            if let Some(value) = object.own_field(rest)? {
                return Ok(Some(value));
            }
            let Some((outer, deeper)) = rest.split_once('.') else { return Ok(None) };
            let Some(value) = object.own_field(outer)?.filter(|value| value.starts_with('{'))
            else {
                return Ok(None);
            };
            inner = Some(Self::parse(self.line, value)?);
            rest = deeper;
        }
    }

    fn own_field(&self, name: &str) -> Result<Option<&'l str>, Error> {
        let mut values = self.fields.iter().filter(|(key, _)| key == name).map(|&(_, value)| value);
        match (values.next(), values.next()) {
            (_, Some(_)) => fail(Fault::RepeatedField(name.to_owned())),
            (value, None) => Ok(value),
        }
    }

    /// The error for a field that it lacks.
    pub(super) fn missing(&self, field: &str) -> Error {
        Error::new(Fault::MissingField { field: field.to_owned(), others: self.keys() })
    }

    /// The same for the field of its name.
    pub(super) fn missing_name(&self, field: &str) -> Error {
        Error::new(Fault::MissingName { field: field.to_owned(), others: self.keys() })
    }

    fn keys(&self) -> String {
        listed(self.fields.iter().map(|(key, _)| key.as_bytes()))
    }
}

fn fields_of(json: &str) -> serde_json::Result<Vec<(Cow<'_, str>, &str)>> {
    let mut parser = serde_json::Deserializer::from_str(json);
    parser.deserialize_map(EachField).and_then(|fields| parser.end().map(|()| fields))
}

/// Makes valid JSON of the floats that only Python writes, without moving any byte: `{"a": NaN}`
/// becomes `{"a": [ ]}`. Strings stay as they are.
///
/// The stand-in is an empty list, because a list cannot mend a line that is wrong. A number would
/// make `1NaN` valid, and a string would let `NaN` be a key.
fn without_special_floats(json: &str) -> String {
    const FLOATS: [(&str, &str); 3] =
        [("NaN", "[ ]"), ("Infinity", "[      ]"), ("-Infinity", "[       ]")];
    let mut strict = String::new();
    let mut in_string = false;
    let mut is_escaped = false;
    // The copy is as long as what has been scanned, so its length is the place in `json`.
    while let Some(next) = json[strict.len()..].chars().next() {
        match FLOATS.iter().find(|(float, _)| json[strict.len()..].starts_with(float)) {
            Some((_, list)) if !in_string => strict.push_str(list),
            _ => strict.push(next),
        }
        in_string ^= next == '"' && !is_escaped;
        is_escaped = next == '\\' && !is_escaped;
    }
    strict
}

/// Where a slice of a line starts in it.
pub(super) fn place(line: &str, slice: &str) -> usize {
    slice.as_ptr().addr() - line.as_ptr().addr()
}

/// The parser's complaint about `json`, with its column counted in the whole line.
fn invalid(error: &serde_json::Error, line: &str, json: &str) -> Error {
    let message = error.to_string();
    let reason = message.rsplit_once(" at line ").map_or(&*message, |(reason, _)| reason);
    let reason = reason.replace("EOF while parsing", "the line ends inside");
    let reason = reason.replace("unexpected end of hex escape", "half of a surrogate pair");
    Error::new(Fault::Json { column: place(line, json) + error.column(), reason })
}

/// Decodes a string that is a slice of `line`.
pub(super) fn string<'l>(line: &'l str, json: &'l str) -> Result<Cow<'l, str>, Error> {
    serde_json::from_str(json).map(|Borrowed(string)| string).map_err(|e| invalid(&e, line, json))
}

/// Visits the token ids in a list that is known to be valid JSON, a piece at a time.
pub(super) fn each_ids(
    field: &str,
    list: &str,
    mut visit: impl FnMut(&[u64]) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut rest = list.as_bytes()[1..list.len() - 1].trim_ascii();
    let mut ids = Vec::new();
    let mut index = 0;
    while !rest.is_empty() {
        let Some((id, after)) = first_id(rest) else {
            let is_negative = rest[0] == b'-';
            let what = if is_negative { "the negative token id" } else { "the invalid token id" };
            let item = rest.split(|&byte| byte == b',').next().unwrap_or(rest);
            let field = field.to_owned();
            let found = excerpt(item.trim_ascii());
            return fail(Fault::ListItem { field, what, found, index });
        };
        ids.push(id);
        rest = after;
        index += 1;
        if ids.len() == PIECE || rest.is_empty() {
            visit(&ids)?;
            ids.clear();
        }
    }
    Ok(())
}

/// The first of some items if it is an id, and the items after it: `7, 8, 9` gives 7 and `8, 9`.
/// An item such as `-1`, `7.5` or `"7"` gives `None`, since no comma follows its leading digits.
fn first_id(mut items: &[u8]) -> Option<(u64, &[u8])> {
    let mut id = 0u64;
    while let [digit @ b'0'..=b'9', rest @ ..] = items {
        id = id.checked_mul(10)?.checked_add((digit - b'0').into())?;
        items = rest;
    }
    // Data frames write whole numbers as `7.0`. No item of valid JSON is empty or starts with a
    // dot.
    match items.strip_prefix(b".0").unwrap_or(items).trim_ascii_start() {
        [] => Some((id, &[])),
        [b',', rest @ ..] => Some((id, rest.trim_ascii_start())),
        _ => None,
    }
}
