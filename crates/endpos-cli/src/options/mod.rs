//! The options that the commands share.

mod form;
mod patterns;
mod queries;
mod reading;
mod running;
mod values;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use clap::{ArgMatches, Args};
use endpos::{Structure, Verification};
use endpos_app::{Indexes, Saved, Source};
use endpos_formats::{Corpus, Input, Reader};
use form::Form;
pub(crate) use patterns::{Matching, Patterns, search_with};
pub(crate) use queries::Queries;
pub(crate) use reading::Reading;
pub(crate) use running::Running;
use values::structures;
pub(crate) use values::{output_path, positive};

use crate::advice::{tell, window_remedy};
use crate::progress::with_progress;

/// The options of every command that has inputs to index.
#[derive(Args)]
pub(crate) struct Common {
    /// Files or folders to index, or one saved index; "-" is standard input
    #[arg(value_name = "INPUT")]
    pub(crate) inputs: Vec<PathBuf>,
    /// A document, given literally; may be repeated
    #[arg(long, value_name = "STRING", allow_hyphen_values = true, help_heading = "Input")]
    pub(crate) text: Vec<OsString>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// Which index to build; the answers are the same [default: the best for the command, or a saved index's own]
    #[arg(long, value_parser = structures(), help_heading = "Index")]
    pub(crate) structure: Option<Structure>,
    #[command(flatten)]
    pub(crate) form: Form,
    /// Open a saved index at once, without its checksums; damage can then give wrong answers
    #[arg(long, help_heading = "Index")]
    pub(crate) no_verify: bool,
    #[command(flatten)]
    pub(crate) running: Running,
}

impl Common {
    pub(crate) fn reads_stdin(&self) -> bool {
        self.inputs.iter().any(|path| is_stdin(path))
    }

    /// The inputs and literals, in the order of the command line.
    pub(crate) fn documents(&self, matches: &ArgMatches) -> Result<Vec<Input<'static>>> {
        let files = self.inputs.iter().map(|path| input(path));
        let literals = self.text.iter().map(|text| Input::literal(text.as_encoded_bytes()));
        let inputs = in_given_order(matches, ("inputs", files), ("text", literals));
        if inputs.is_empty() {
            bail!("no input: give a file, `-` for standard input, or --text STRING");
        }
        Ok(inputs)
    }

    /// Says so if inputs stand both before a file of queries or patterns and right after it. That is
    /// what a shell makes of `--query *.jsonl`, which would index all of those files but the first.
    pub(crate) fn stray_input(&self, matches: &ArgMatches) -> Option<String> {
        let places = |id| {
            let is_given = matches.try_contains_id(id).unwrap_or(false);
            is_given.then(|| matches.indices_of(id)).flatten().into_iter().flatten()
        };
        let first = places("inputs").chain(places("text")).min()?;
        let mut later = places("inputs").zip(&self.inputs).filter(|&(place, _)| place > first);
        later.find_map(|(place, path)| {
            let mut options = ["query", "patterns"].into_iter();
            let option = options.find(|id| places(id).any(|own| own + 1 == place))?;
            Some(format!(
                "--{option} takes one path, so {} counts as an input to index; repeat --{option}, \
                 or put the inputs together",
                path.display()
            ))
        })
    }

    /// Reads with a reader that stops as soon as the index is sure not to fit.
    pub(crate) fn read<T>(
        &self,
        default: Structure,
        read: impl FnOnce(Reader) -> Result<T, endpos_formats::Error>,
    ) -> Result<T> {
        use endpos_formats::ErrorKind::{OverBudget, TooLarge};

        let structure = self.structure.unwrap_or(default);
        let reader =
            Source::reader_within(self.reading.input_reader()?, self.running.budget(), structure);
        with_progress(self.is_quiet(), "reading", |_| read(reader)).map_err(|error| {
            match error.kind() {
                // No shard is small enough for a decompressor's window.
                OverBudget if window_remedy(&error, 1).is_none() => {
                    self.running.over_budget(&error)
                }
                TooLarge => anyhow!("{error} with `endpos index --max-memory SIZE -o FOLDER`"),
                _ => error.into(),
            }
        })
    }

    /// Whether to show no progress. A bar would write over what is being typed.
    pub(crate) fn is_quiet(&self) -> bool {
        self.running.quiet || (self.reads_stdin() && io::stdin().is_terminal())
    }

    /// The documents that have been read, if the options suit them.
    pub(crate) fn source_of(&self, corpus: &Corpus) -> Result<Source> {
        self.reading.check_symbols(corpus.notation())?;
        tell(corpus.notes(), self.running.quiet);
        Ok(Source::Documents(corpus.into()))
    }

    /// The saved index that is the input, if one is.
    pub(crate) fn saved(&self) -> Result<Option<Saved<'_>>> {
        if let Some(manifest) = self.inputs.iter().find(|path| path.ends_with("shards.manifest")) {
            bail!("{}: lists shards; give their folder", manifest.display());
        }
        match self.inputs.iter().find_map(|path| Saved::detect(path)) {
            Some(saved) if self.inputs.len() + self.text.len() > 1 => bail!(
                "{}: a saved index must be the only input; `endpos index --append` adds to shards",
                saved.path.display()
            ),
            saved => Ok(saved),
        }
    }

    /// Opens that index, if the options agree with it.
    pub(crate) fn open(&self, saved: Saved<'_>) -> Result<Indexes> {
        let verification =
            if self.no_verify { Verification::Header } else { Verification::Checksums };
        let (indexes, _) = self.running.open(saved, verification)?;
        let indexes = self.reading.tokenized(indexes, saved.path)?;
        self.reading.check_saved(&indexes, saved.path)?;
        Ok(indexes)
    }

    /// Notes the options that no file has used. Every file must have been read.
    pub(crate) fn tell_unused(&self, is_saved: bool) {
        let saved = self.inputs.first().filter(|_| is_saved);
        self.reading.tell_unused(saved.map(PathBuf::as_path), self.running.quiet);
    }

    /// Refuses an output that is an input or one of the `queries`, lies in a folder of those, or has
    /// no folder to lie in.
    pub(crate) fn check_output(&self, path: &Path, queries: &[PathBuf]) -> Result<()> {
        let whole = std::path::absolute(path)?;
        let Some(folder) = whole.parent().and_then(|folder| folder.canonicalize().ok()) else {
            bail!("{}: its folder does not exist", path.display());
        };
        let target = path.canonicalize().ok();
        self.reading.check_output(path)?;
        for input in self.inputs.iter().chain(queries).filter_map(|input| input.canonicalize().ok())
        {
            if target.as_ref() == Some(&input) {
                bail!("{}: is an input, which is never overwritten", path.display());
            } else if folder.starts_with(&input) {
                bail!("{}: is inside the input folder {}", path.display(), input.display());
            }
        }
        Ok(())
    }
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn input(path: &Path) -> Input<'static> {
    if is_stdin(path) { Input::stdin() } else { Input::file(path) }
}

/// Merges the values of two arguments, each given with its id, as the command line orders them.
fn in_given_order<T>(
    matches: &ArgMatches,
    first: (&str, impl IntoIterator<Item = T>),
    second: (&str, impl IntoIterator<Item = T>),
) -> Vec<T> {
    let places = |id| matches.indices_of(id).into_iter().flatten();
    let mut all: Vec<_> =
        places(first.0).zip(first.1).chain(places(second.0).zip(second.1)).collect();
    all.sort_by_key(|&(place, _)| place);
    all.into_iter().map(|(_, value)| value).collect()
}
