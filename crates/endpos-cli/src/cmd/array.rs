use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use endpos::prelude::*;
use endpos_formats::{WrittenPattern, write_npy, write_raw};

use super::Question;
use crate::options::Common;
use crate::output::{Output, Spell};

#[derive(Args)]
pub(crate) struct Array {
    /// Add the symbol before each suffix: the Burrows-Wheeler transform
    #[arg(long)]
    bwt: bool,
    /// Write to a file instead: the columns as a NumPy matrix (.npy), or the BWT alone (.bwt)
    #[arg(short, long, value_name = "FILE", conflicts_with = "json")]
    output: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

impl Array {
    /// Refuses a bad output path before the build.
    pub(super) fn check(&self) -> Result<()> {
        match &self.output {
            Some(path) if !has_extension(path, "npy") && !has_extension(path, "bwt") => {
                bail!("{}: the output's name must end in .npy or .bwt", path.display())
            }
            Some(path) if self.common.is_input(path) => {
                bail!("{}: is an input, and will not be overwritten", path.display())
            }
            Some(path) if !Path::new(".").join(path).parent().is_some_and(Path::is_dir) => {
                bail!("{}: its folder does not exist", path.display())
            }
            _ => Ok(()),
        }
    }

    fn write<S: Spell>(&self, array: &SuffixArray<S>, output: &mut Output) -> Result<()> {
        let rows = array.sorted_suffixes().zip(array.bwt());
        let columns = if self.bwt { 4 } else { 3 };
        match &self.output {
            Some(path) if has_extension(path, "bwt") => write_raw(path, array.bwt())?,
            Some(path) => {
                let values = rows.flat_map(|((Position { document, offset }, lcp), symbol)| {
                    let row = [document as i64, offset as i64, lcp as i64, symbol.into().into()];
                    row.into_iter().take(columns)
                });
                write_npy(path, [array.lcp().len(), columns], values)?;
            }
            None => {
                for ((Position { document, offset }, lcp), symbol) in rows {
                    let row = [
                        ("document", document.into()),
                        ("offset", offset.into()),
                        ("lcp", lcp.into()),
                        ("bwt", symbol.spell_one()),
                    ];
                    output.row(&row[..columns])?;
                }
            }
        }
        Ok(())
    }
}

impl Question for Array {
    fn common(&self) -> &Common {
        &self.common
    }

    fn answer<S: Spell>(
        &self,
        index: &Index<S>,
        _: &[WrittenPattern],
        output: &mut Output,
    ) -> Result<()> {
        match index {
            Index::Array(array) => self.write(array, output),
            other => {
                let array =
                    self.common.watch(|options| other.convert_with(Structure::Array, options))?;
                self.answer(&array, &[], output)
            }
        }
    }
}
