//! The queries as the script reads them. There are many records, so each is an array, whose fields
//! `page.js` names again.

use std::fmt::{self, Display, Formatter, Write};

use super::figures::percent;
use super::{Detail, Page, Piece, Prose, Query, Source, Span};

/// A value as JSON that can stand in a `script` element.
pub(super) struct Json<'a, T>(pub &'a T);

fn write_array<T>(
    f: &mut Formatter<'_>,
    items: impl IntoIterator<Item = T>,
    write_item: impl Fn(&mut Formatter<'_>, T) -> fmt::Result,
) -> fmt::Result {
    f.write_char('[')?;
    for (number, item) in items.into_iter().enumerate() {
        if number > 0 {
            f.write_char(',')?;
        }
        write_item(f, item)?;
    }
    f.write_char(']')
}

/// Writes a run of prose, which has no controls but these two.
fn write_run(f: &mut Formatter<'_>, run: &str) -> fmt::Result {
    f.write_char('"')?;
    run.chars().try_for_each(|c| match c {
        '"' => f.write_str("\\\""),
        '\\' => f.write_str("\\\\"),
        '\n' => f.write_str("\\n"),
        '\t' => f.write_str("\\t"),
        // All that HTML's parser heeds in a script, `</script` and `<!--`, starts with this.
        '<' => f.write_str("\\u003c"),
        _ => f.write_char(c),
    })?;
    f.write_char('"')
}

impl Display for Json<'_, Prose> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_array(f, self.0.runs(), write_run)
    }
}

impl Display for Json<'_, Piece> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Piece { len, text, is_marked } = self.0;
        match text {
            Some(text) => write!(f, "[{len},{},{}]", Json(text), u8::from(*is_marked)),
            None => write!(f, "[{len}]"),
        }
    }
}

impl Display for Json<'_, Source> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Source { start, name, pieces, has_more_before, has_more_after } = self.0;
        write!(f, "[{},{},{},", start.document, start.offset, Json(name))?;
        write!(f, "{},{},", u8::from(*has_more_before), u8::from(*has_more_after))?;
        write_array(f, pieces, |f, piece| Json(piece).fmt(f))?;
        f.write_char(']')
    }
}

impl Display for Json<'_, Span> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Span { offsets, count, sources } = self.0;
        write!(f, "[{},{},{count},", offsets.start, offsets.end)?;
        write_array(f, sources, |f, source| Json(source).fmt(f))?;
        f.write_char(']')
    }
}

impl Display for Json<'_, Query> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Query { number, name, len, covered, longest, detail } = self.0;
        let share = percent(*covered as u64, *len as u64);
        write!(f, "\n[{number},{},{len},{covered},\"{share}\",{longest}", Json(name))?;
        if let Some(Detail { pieces, spans, span_count }) = detail {
            write!(f, ",{span_count},")?;
            write_array(f, pieces, |f, piece| Json(piece).fmt(f))?;
            f.write_char(',')?;
            write_array(f, spans, |f, span| Json(span).fmt(f))?;
        }
        f.write_char(']')
    }
}

impl Display for Json<'_, Page> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{{\"unit\":\"{}\",\"queries\":", self.0.unit)?;
        write_array(f, &self.0.queries, |f, query| Json(query).fmt(f))?;
        f.write_char('}')
    }
}
