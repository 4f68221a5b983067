//! Gives each source the parser of its format.

use endpos_core::SymbolType;

use crate::context::Context;
use crate::error::Error;
use crate::format::Format;
use crate::input::Data;
use crate::lines::Lines;
use crate::notation::Notation;
use crate::parse::Parser;
use crate::parse::fasta::Fasta;
use crate::parse::fastq::Fastq;
use crate::parse::jsonl::{Fields, JsonLines};
use crate::parse::npy::Npy;
use crate::parse::text::Raw;
use crate::parse::tokens::{Literal, Tokens};
use crate::sniff;
use crate::source::Source;
use crate::stream::{PIECE, Stream};
use crate::unicode::as_name;

/// Opens a source, and notes if its bytes are all taken as data but look like something else.
pub(crate) fn open_parser<'a>(
    source: Source<'a>,
    notation: &Notation,
    fields: &Fields,
    context: &Context,
) -> Result<Box<dyn Parser + 'a>, Error> {
    let format = match (&source.input.data, source.format) {
        (Data::Literal(written), _) => return open_literal(written, notation),
        (_, format) => format.expect("all but literals have a format"),
    };
    let label = source.input.label();
    let name = source.input.path.as_ref().map(|path| as_name(path.as_os_str().as_encoded_bytes()));
    let mut stream = source.open(context)?;
    if matches!(format, Format::Raw | Format::U16 | Format::U32)
        && let Some(remark) = sniff::remark(stream.peek(PIECE)?, format)
    {
        context.note(label, remark);
    }
    Ok(match format {
        Format::Raw => Box::new(Raw::new(stream, name)),
        Format::Lines => Box::new(Lines::new(stream, context)?),
        Format::Fasta => Box::new(Fasta::new(Lines::new(stream, context)?)),
        Format::Fastq => Box::new(Fastq::new(Lines::new(stream, context)?, context)),
        Format::Jsonl => Box::new(JsonLines::open(Lines::new(stream, context)?, fields)?),
        Format::U16 | Format::U32 => Box::new(Tokens::new(stream, format, name)),
        Format::Npy => Box::new(Npy::open(stream, name, context)?),
    })
}

fn open_literal(written: &[u8], notation: &Notation) -> Result<Box<dyn Parser>, Error> {
    let document = notation.parse_pattern(written)?;
    if let Some(ids) = document.as_ids() {
        let format = if notation.symbols == SymbolType::U16 { Format::U16 } else { Format::U32 };
        return Ok(Box::new(Literal { ids: Some(ids.to_vec()), format }));
    }
    let bytes = document.as_bytes().unwrap_or_default().to_vec();
    Ok(Box::new(Raw::new(Stream::new(std::io::Cursor::new(bytes)), None)))
}
