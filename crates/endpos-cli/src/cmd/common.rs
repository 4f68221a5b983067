use std::cell::OnceCell;

use anyhow::{Result, bail};
use clap::{ArgMatches, Args};
use endpos::analysis::CommonFilter;
use endpos_app::Source;

use super::{Inputs, Question};
use crate::help::examples;
use crate::loaded::Loaded;
use crate::options::{Common, positive};
use crate::output::Output;

/// List the longest substrings that all documents share, or some number of them
///
/// Of DNA it sees only the strand that is stored; "endpos mems -b" compares both. "endpos find"
/// gives a substring's places in the other documents.
///
/// Columns: length, documents (how many have it, or with --by-file how many files), document, offset (of its first occurrence), text.
/// With --every-k, k comes first.
#[derive(Args)]
#[command(after_help = examples(&[
    ("What two files share", "endpos common reference.fa query.fa"),
    ("What two assemblies share, gaps aside", "endpos common reference.fa query.fa --by-file --acgt-only"),
    ("What any two files in a folder share", "endpos common src/ --min-documents 2"),
]))]
pub(crate) struct CommonSubstrings {
    /// How many documents must share a substring [default: all]
    #[arg(long, value_name = "K", value_parser = positive)]
    min_documents: Option<usize>,
    /// Give the first answer for each number of documents k, from 1
    #[arg(long, conflicts_with = "min_documents")]
    every_k: bool,
    /// Count input files in place of documents, as for genomes in contigs
    #[arg(long)]
    by_file: bool,
    /// Match only A, C, G and T, so that gaps of N are not shared
    #[arg(long)]
    acgt_only: bool,
    /// How many documents each file has, once they have been read.
    #[arg(skip)]
    files: OnceCell<Vec<usize>>,
    #[command(flatten)]
    common: Common,
}

impl Inputs for CommonSubstrings {
    fn common(&self) -> &Common {
        &self.common
    }

    fn check(&self) -> Result<usize> {
        if let Some(saved) = self.common.saved()?.filter(|_| self.by_file) {
            bail!(
                "{}: a saved index does not know its documents' files; give --by-file the files themselves",
                saved.path.display()
            );
        }
        Ok(0)
    }

    fn read(&self, matches: &ArgMatches) -> Result<Source> {
        let inputs = self.common.documents(matches)?;
        let corpus = self.common.read(Self::DEFAULT, |reader| reader.read(inputs))?;
        self.files.get_or_init(|| corpus.documents_by_file().to_vec());
        self.common.source_of(&corpus)
    }
}

impl Question for CommonSubstrings {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        let array = input.array()?;
        let mut filter = CommonFilter::new();
        if let Some(files) = self.files.get().filter(|_| self.by_file) {
            filter = filter.groups(files.iter().copied());
        }
        if self.acgt_only {
            array.check_letters()?;
            filter = filter.acgt_only(true);
        }
        let all = input.run(|options| array.common_substrings(&filter, options))?;
        let answers = match self.min_documents {
            _ if self.every_k => all.first_for_every_k(),
            Some(k) => all.in_at_least(k),
            None => all.in_all(),
        };
        for (k, answer) in (1..).zip(answers) {
            let row = [
                ("k", usize::into(k)),
                ("length", answer.len.into()),
                ("documents", answer.documents.into()),
                ("document", answer.first.document.into()),
                ("offset", answer.first.offset.into()),
                ("text", array.substring(answer.first, answer.len).into()),
            ];
            output.named_row(
                &row[usize::from(!self.every_k)..],
                &[("name", array.name(answer.first.document))],
            )?;
        }
        Ok(())
    }
}
