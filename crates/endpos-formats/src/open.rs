//! Gives each source the parser of its format.

use endpos_core::SymbolType;

use crate::advice::Role;
use crate::context::Context;
use crate::error::Error;
use crate::format::Format;
use crate::input::Data;
use crate::lines::Lines;
use crate::misread::{Expected, Misread};
use crate::notation::Notation;
use crate::parse::Parser;
use crate::parse::broken::BrokenRecords;
use crate::parse::fasta::Fasta;
use crate::parse::fastq::Fastq;
use crate::parse::fields::Fields;
use crate::parse::jsonl::JsonLines;
use crate::parse::megatron::Megatron;
use crate::parse::npy::Npy;
use crate::parse::separated::Separated;
use crate::parse::text::{Raw, SoundLines};
use crate::parse::tokens::{Literal, Tokens};
use crate::source::Source;
use crate::stream::{PIECE, Stream};
use crate::symbols::Contents;
use crate::unicode::as_name;

/// How records are read, beside what the notation says.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub(crate) fields: Fields,
    pub(crate) skips_bad_records: bool,
}

/// A source's parser, and whether it seems to be in another format.
pub(crate) type Opened<'a> = (Box<dyn Parser + 'a>, Option<Misread>);

/// Which of a parser's methods will be called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    Reading,
    Cutting,
    Filtering,
}

/// Opens a source to be read, unless it is plainly not in its format.
pub(crate) fn open_parser<'a>(
    source: Source<'a>,
    notation: &Notation,
    rules: &Rules,
    context: &Context,
) -> Result<Opened<'a>, Error> {
    open_for(Pass::Reading, source, notation, rules, context)
}

/// The same for any pass.
pub(crate) fn open_for<'a>(
    pass: Pass,
    source: Source<'a>,
    notation: &Notation,
    rules: &Rules,
    context: &Context,
) -> Result<Opened<'a>, Error> {
    let format = match (&source.input.data, source.format) {
        (Data::Literal(written), _) if pass == Pass::Filtering => {
            let stream = Stream::new(std::io::Cursor::new(written.clone()));
            return Ok((Box::new(Raw::new(stream, None)), None));
        }
        (Data::Literal(written), _) => return Ok((open_literal(written, notation)?, None)),
        (_, format) => format.expect("all but literals have a format"),
    };
    let label = source.input.label();
    let (parser, misread) = match format.is_dataset() {
        true => (open_dataset(source, format, rules, context)?, None),
        false => open_stream(pass, source, format, notation, rules, context)?,
    };
    let holds_tokens = parser.symbols().is_some_and(|held| held.is_token());
    let Some(separator) = notation.separator.filter(|_| holds_tokens) else {
        return Ok((parser, misread));
    };
    let is_expected =
        context.role() == Role::Input && format != Format::Jsonl && !format.is_dataset();
    let if_unseen = is_expected.then(|| (label, context.clone()));
    Ok((Box::new(Separated::new(parser, separator, if_unseen)), misread))
}

/// Opens a format that is read from start to end.
fn open_stream<'a>(
    pass: Pass,
    source: Source<'a>,
    format: Format,
    notation: &Notation,
    rules: &Rules,
    context: &Context,
) -> Result<Opened<'a>, Error> {
    let broken = broken_records(&source, rules, context);
    // A file's name says nothing about each of its many documents.
    let is_split =
        notation.separator.is_some() && !(notation.has_tokenizer() && format == Format::Raw);
    let path = source.input.path.as_ref().filter(|_| !is_split);
    let name = path.map(|path| as_name(path.as_os_str().as_encoded_bytes()));
    let (stream, misread) = open_checked(source, format, context)?;
    let parser: Box<dyn Parser> = match format {
        Format::Raw => Box::new(Raw::new(stream, name)),
        Format::Lines if broken.are_skipped && notation.needs_unicode() => {
            Box::new(SoundLines { lines: Lines::new(stream, context)?, broken })
        }
        Format::Lines => Box::new(Lines::new(stream, context)?),
        Format::Fasta => Box::new(Fasta::new(Lines::new(stream, context)?, broken)),
        Format::Fastq => Box::new(Fastq::new(Lines::new(stream, context)?, broken)),
        Format::Jsonl => {
            let mut records = JsonLines::new(Lines::new(stream, context)?, &rules.fields, broken);
            if pass == Pass::Reading {
                records.find_symbols()?;
            }
            Box::new(records)
        }
        Format::U16 | Format::U32 => Box::new(Tokens::new(stream, format, name)),
        Format::Npy => Box::new(Npy::open(stream, name, context)?),
        Format::Parquet | Format::Arrow | Format::Megatron => {
            unreachable!("a dataset is no stream")
        }
    };
    Ok((parser, misread))
}

/// Opens Parquet, Arrow or Megatron, each of which checks its own marks.
pub(crate) fn open_dataset(
    source: Source<'_>,
    format: Format,
    rules: &Rules,
    context: &Context,
) -> Result<Box<dyn Parser>, Error> {
    if format == Format::Megatron {
        return Ok(Box::new(Megatron::open(source, context)?));
    }
    let broken = broken_records(&source, rules, context);
    #[cfg(feature = "arrow")]
    return Ok(Box::new(crate::parse::table::Table::open(source, format, &rules.fields, broken)?));
    #[cfg(not(feature = "arrow"))]
    return Err(Error::new(crate::error::Refusal::NoArrow(format)).within(broken.label));
}

fn broken_records(source: &Source<'_>, rules: &Rules, context: &Context) -> BrokenRecords {
    let label = source.input.label();
    BrokenRecords { are_skipped: rules.skips_bad_records, label, context: context.clone() }
}

/// A source's bytes, unless it is plainly not in its format.
pub(crate) fn open_checked<'a>(
    source: Source<'a>,
    format: Format,
    context: &Context,
) -> Result<(Stream<'a>, Option<Misread>), Error> {
    let expected = Expected::of(&source, format);
    let mut stream = source.open(context)?;
    let head = stream.peek(PIECE)?;
    let misread = expected.check(&head[..head.len().min(PIECE)], context)?;
    Ok((stream, misread))
}

fn open_literal(written: &[u8], notation: &Notation) -> Result<Box<dyn Parser>, Error> {
    if notation.has_tokenizer() && !notation.takes_ids() {
        return Ok(Box::new(Raw::new(Stream::new(std::io::Cursor::new(written.to_vec())), None)));
    }
    let document = notation.parse_pattern(written)?;
    if let Some(ids) = document.as_ids() {
        let format = if notation.symbols == SymbolType::U16 { Format::U16 } else { Format::U32 };
        return Ok(Box::new(Literal { ids: Some(ids.to_vec()), format }));
    }
    let bytes = document.as_bytes().unwrap_or_default().to_vec();
    Ok(Box::new(Raw::new(Stream::new(std::io::Cursor::new(bytes)), None)))
}
