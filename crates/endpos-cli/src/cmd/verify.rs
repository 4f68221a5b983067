use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use endpos::{FileInfo, Verification};
use endpos_app::Saved;

use crate::help::examples;
use crate::options::Running;
use crate::output::Output;

/// Check a saved index in full
///
/// It checks the checksums, and that the tables are those of the text. It stops with an error at
/// the first file that is not sound.
///
/// Columns: file, structure, symbols, documents.
#[derive(Args)]
#[command(after_help = examples(&[
    ("A file, and each shard of a folder", "endpos verify genome.endpos shards"),
]))]
pub(crate) struct Verify {
    /// Index files, or folders of shards
    #[arg(value_name = "INDEX", required = true)]
    indexes: Vec<PathBuf>,
    #[command(flatten)]
    running: Running,
}

impl Verify {
    pub(super) fn run(&self, output: &mut Output) -> Result<()> {
        self.running.start_threads()?;
        for path in &self.indexes {
            let (index, listing) = self.running.open(Saved::at(path), Verification::Checksums)?;
            for (shard, ((file, info), usage)) in
                listing.files.iter().zip(index.memory_usage()).enumerate()
            {
                self.running
                    .run(usage.total(), |options| index.verify(shard, &options))
                    .with_context(|| file.display().to_string())?;
                describe(file, info, output)?;
            }
        }
        Ok(())
    }
}

/// Prints the row of an index file.
pub(super) fn describe(file: &Path, info: &FileInfo, output: &mut Output) -> Result<()> {
    output.row(&[
        ("file", file.display().to_string().as_str().into()),
        ("structure", info.structure().name().into()),
        ("symbols", info.symbol_count().into()),
        ("documents", info.document_count().into()),
    ])
}
