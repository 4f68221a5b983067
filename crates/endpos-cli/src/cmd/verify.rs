use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use endpos::Verification;
use endpos::prelude::*;
use endpos::shards::Manifest;

use crate::options::Running;
use crate::output::Output;
use crate::source::{AnySource, Source, each_symbol};

#[derive(Args)]
pub(crate) struct Verify {
    /// Index files, or folders of shards
    #[arg(value_name = "INDEX", required = true)]
    indexes: Vec<PathBuf>,
    #[command(flatten)]
    running: Running,
}

impl Verify {
    pub(super) fn run(&self) -> Result<()> {
        self.running.start_threads()?;
        let mut output = Output::stdout(self.running.json);
        for path in &self.indexes {
            let source = AnySource::open(path, Verification::Checksums, &self.running)?;
            each_symbol!(source = source, AnySource => self.check(&source, path, &mut output))?;
        }
        output.finish()
    }

    fn check<S: Symbol>(&self, source: &Source<S>, path: &Path, output: &mut Output) -> Result<()> {
        let Source::Saved(shards) = source else { unreachable!("it was opened") };
        let files: Vec<_> = match path.is_dir() {
            true => Manifest::read(path)?.files().map(|file| path.join(file)).collect(),
            false => vec![path.to_owned()],
        };
        for (index, file) in shards.indexes().iter().zip(&files) {
            let (bytes, file) = (index.memory_usage().total(), file.display().to_string());
            self.running
                .watch(bytes, |options| index.verify_with(&options))
                .context(file.clone())?;
            output.row(&[
                ("file", file.as_str().into()),
                ("structure", index.structure().name().into()),
                ("symbols", index.text().symbol_count().into()),
                ("documents", index.text().document_count().into()),
            ])?;
        }
        Ok(())
    }
}
