//! The options that give documents to compare with the index.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{ArgMatches, Args};
use endpos_formats::internal::for_one_job;
use endpos_formats::{Input, Reader};

use super::reading::FormatArg;
use super::{in_given_order, input, is_stdin};

#[derive(Args)]
pub(crate) struct Queries {
    /// A file or folder of documents to compare with the index, read like an input; may be repeated
    #[arg(long, value_name = "FILE")]
    query: Vec<PathBuf>,
    /// One document to compare, given literally; may be repeated
    #[arg(long, value_name = "STRING", allow_hyphen_values = true)]
    query_text: Vec<OsString>,
    #[command(flatten)]
    pub(crate) reading: QueryReading,
    /// Files that were given without the option.
    #[arg(skip)]
    pub(crate) bare: Vec<PathBuf>,
}

impl Queries {
    pub(crate) fn is_empty(&self) -> bool {
        self.query.is_empty() && self.query_text.is_empty() && self.bare.is_empty()
    }

    pub(crate) fn files(&self) -> Vec<PathBuf> {
        [&self.query[..], &self.bare].concat()
    }

    /// How many times standard input is named, or an error if there is no query.
    pub(crate) fn stdin_uses(&self) -> Result<usize> {
        if self.is_empty() {
            bail!("no query: give --query FILE or --query-text STRING");
        }
        Ok(self.query.iter().chain(&self.bare).filter(|path| is_stdin(path)).count())
    }

    /// The queries, in the order of the command line.
    pub(crate) fn inputs(&self, matches: &ArgMatches) -> Vec<Input<'static>> {
        let files = self.query.iter().map(|path| input(path));
        let literals = self.query_text.iter().map(|text| Input::literal(text.as_encoded_bytes()));
        let mut inputs = in_given_order(matches, ("query", files), ("query_text", literals));
        inputs.extend(self.bare.iter().map(|path| input(path)));
        inputs
    }
}

/// How files of queries or patterns are read, where that differs from the inputs.
#[derive(Args)]
pub(crate) struct QueryReading {
    /// The format of files of queries or patterns alone
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t = FormatArg::Auto)]
    #[arg(hide_possible_values = true, help_heading = "Input")]
    query_format: FormatArg,
    /// Their field, or a table's column of patterns; may be repeated, and each is then a query
    #[arg(long, value_name = "FIELD", help_heading = "Input")]
    query_field: Vec<String>,
    /// The field or column that names each query or pattern
    #[arg(long, value_name = "FIELD", help_heading = "Input")]
    query_name_field: Option<String>,
}

impl QueryReading {
    pub(crate) fn apply(&self, reader: Reader) -> Reader {
        let reader = self.query_format.format().into_iter().fold(reader, Reader::query_format);
        let reader = self.query_field.iter().fold(reader, Reader::query_field);
        for_one_job(self.query_name_field.iter().fold(reader, Reader::query_name_field))
    }
}
