use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use endpos::Position;
use endpos_formats::internal::{holds_other_array, write_npy};

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, has_extension, output_path};
use crate::output::{Output, Value};

/// List the suffixes in sorted order, with their LCP and BWT
///
/// Columns: document, offset, lcp (the length that a suffix shares with the one before it). With
/// --bwt also bwt.
#[derive(Args)]
#[command(after_help = examples(&[
    ("The suffix array of a word", "endpos array --text banana --bwt"),
    ("As a matrix for NumPy", "endpos array genome.fa -o suffixes.npy"),
    ("The Burrows-Wheeler transform alone", "endpos array book.txt -o book.bwt"),
]))]
pub(crate) struct Array {
    /// Add the symbol before each suffix: the Burrows-Wheeler transform
    #[arg(long)]
    bwt: bool,
    /// Write to a file instead: the columns as a NumPy matrix (.npy), or the BWT alone (.bwt)
    #[arg(short, long, value_name = "FILE", value_parser = output_path(), conflicts_with = "json")]
    output: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

impl Inputs for Array {
    fn common(&self) -> &Common {
        &self.common
    }

    fn check(&self) -> Result<usize> {
        match &self.output {
            Some(path) if !has_extension(path, "npy") && !has_extension(path, "bwt") => {
                bail!("{}: the output's name must end in .npy or .bwt", path.display())
            }
            Some(path) => {
                self.common.check_output(path, &[])?;
                // It may be tokens that were meant as an input, as in `array -o a.npy b.npy`.
                if holds_other_array(path, &[3, 4]) {
                    bail!(
                        "{}: holds an array that `endpos array` did not write, so it is not \
                         replaced; give -o another name, or remove the file",
                        path.display()
                    );
                }
                Ok(0)
            }
            None => Ok(0),
        }
    }
}

impl Question for Array {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let array = input.array()?;
        // The symbols cost a cache miss each, so they are read only if they are wanted.
        let symbols = array.bwt_numbers()?.take(if self.bwt { usize::MAX } else { 0 });
        let rows = array.sorted_suffixes()?.zip(symbols.chain(std::iter::repeat(0)));
        let columns = if self.bwt { 4 } else { 3 };
        match &self.output {
            Some(path) if has_extension(path, "bwt") => array.write_bwt(path)?,
            Some(path) => {
                let values = rows.flat_map(|((Position { document, offset }, lcp), symbol)| {
                    let row = [document as i64, offset as i64, lcp as i64, symbol.into()];
                    row.into_iter().take(columns)
                });
                write_npy(path, [array.symbol_count(), columns], values)?;
            }
            None => {
                for ((Position { document, offset }, lcp), symbol) in rows {
                    let row = [
                        ("document", document.into()),
                        ("offset", offset.into()),
                        ("lcp", lcp.into()),
                        ("bwt", Value::symbol(array.symbol_type(), symbol)),
                    ];
                    output.named_row(&row[..columns], &[("name", array.name(document))])?;
                }
            }
        }
        Ok(())
    }
}
