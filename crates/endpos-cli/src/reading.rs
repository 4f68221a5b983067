//! The options that say how files become documents.

use clap::{Args, ValueEnum};
use endpos_formats::{Format, Reader, Unit};

#[derive(Args)]
pub(crate) struct Reading {
    /// How inputs become documents
    #[arg(long, value_enum, default_value_t = FormatArg::Auto, help_heading = "Input")]
    format: FormatArg,
    /// What a symbol of text is; offsets and lengths count these
    #[arg(long, value_enum, default_value_t = UnitArg::Byte, help_heading = "Input")]
    unit: UnitArg,
    /// Do not fold FASTA sequences and their patterns to upper case
    #[arg(long, help_heading = "Input")]
    keep_case: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatArg {
    /// By the file's extension, else raw
    Auto,
    /// One document, in which every byte is data
    Raw,
    /// One document a line
    Lines,
    /// One document a record, named by its id
    Fasta,
    /// Little-endian 16-bit token ids
    U16,
    /// Little-endian 32-bit token ids
    U32,
}

#[derive(Clone, Copy, ValueEnum)]
enum UnitArg {
    Byte,
    Char,
}

impl Reading {
    pub(crate) fn reader(&self) -> Reader {
        let reader = Reader::new().keep_case(self.keep_case).unit(match self.unit {
            UnitArg::Byte => Unit::Byte,
            UnitArg::Char => Unit::Char,
        });
        match self.format {
            FormatArg::Auto => reader,
            FormatArg::Raw => reader.format(Format::Raw),
            FormatArg::Lines => reader.format(Format::Lines),
            FormatArg::Fasta => reader.format(Format::Fasta),
            FormatArg::U16 => reader.format(Format::U16),
            FormatArg::U32 => reader.format(Format::U32),
        }
    }
}
