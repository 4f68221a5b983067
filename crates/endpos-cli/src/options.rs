//! The options that every command takes.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, Args};
use endpos::{Index, Options, Structure, Symbol, Text};
use endpos_formats::{Corpus, Input};

use crate::progress::with_progress;
use crate::reading::Reading;

#[derive(Args)]
pub(crate) struct Common {
    /// Files to index; `-` is standard input
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// A document, given literally; may be repeated
    #[arg(long, value_name = "STRING", allow_hyphen_values = true, help_heading = "Input")]
    text: Vec<OsString>,
    #[command(flatten)]
    reading: Reading,
    /// Which index to build; the answers are the same [default: array; for stats, automaton]
    #[arg(long, value_parser = structures(), help_heading = "Index")]
    structure: Option<Structure>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Index")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Stop with an error if the index needs more memory than this, such as 500M or 2G
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Index")]
    max_memory: Option<usize>,
    /// Print one JSON object a line
    #[arg(long, help_heading = "Output")]
    pub(crate) json: bool,
    /// Show no progress
    #[arg(long, short, help_heading = "Output")]
    quiet: bool,
}

fn structures() -> impl TypedValueParser<Value = Structure> {
    PossibleValuesParser::new(Structure::ALL.iter().map(|structure| structure.name())).try_map(
        |name| {
            Structure::ALL
                .iter()
                .copied()
                .find(|structure| structure.name() == name)
                .ok_or("unknown")
        },
    )
}

impl Common {
    pub(crate) fn start_threads(&self) -> Result<()> {
        #[cfg(feature = "rayon")]
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
        }
        Ok(())
    }

    pub(crate) fn reads_stdin(&self) -> bool {
        self.inputs.iter().any(|path| is_stdin(path))
    }

    /// Reads the inputs and literals in the order of the command line.
    pub(crate) fn read(&self, matches: &ArgMatches) -> Result<Corpus> {
        let files = self.inputs.iter().map(|path| input(path));
        let literals = self.text.iter().map(|text| Input::literal(text.as_encoded_bytes()));
        let inputs = in_given_order(matches, ("inputs", files), ("text", literals));
        if inputs.is_empty() {
            bail!("no input: give a file, `-` for standard input, or --text STRING");
        }
        let reader = self.reading.reader();
        // A bar would write over what is being typed.
        let quiet = self.quiet || (self.reads_stdin() && io::stdin().is_terminal());
        let corpus =
            with_progress(quiet, "reading", |_| reader.memory_budget(self.budget()).read(inputs))?;
        Reading::tell(corpus.notes(), self.quiet);
        Ok(corpus)
    }

    pub(crate) fn build<S: Symbol>(&self, text: &Text<S>, default: Structure) -> Result<Index<S>> {
        let structure = self.structure.unwrap_or(default);
        self.watch(|options| Index::with_options(text, structure, options))
    }

    /// Runs long work within the budget, showing its progress.
    pub(crate) fn watch<T>(
        &self,
        work: impl FnOnce(&Options<'_>) -> Result<T, endpos::Error>,
    ) -> Result<T> {
        let options = Options::new().memory_budget(self.budget());
        Ok(with_progress(self.quiet, "building", |show| work(&options.on_progress(show)))?)
    }

    /// Whether a path names one of the input files.
    pub(crate) fn is_input(&self, path: &Path) -> bool {
        let Ok(path) = path.canonicalize() else { return false };
        self.inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == path))
    }

    fn budget(&self) -> usize {
        self.max_memory.unwrap_or(usize::MAX)
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn input(path: &Path) -> Input<'static> {
    if is_stdin(path) { Input::stdin() } else { Input::file(path) }
}

/// Merges the values of two arguments, each given with its id, as the command line orders them.
pub(crate) fn in_given_order<T>(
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

/// A number of bytes, with an optional K, M, G or T for powers of 1024.
fn parse_size(size: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a size such as 500M or 2G";
    let digits = size.trim_end_matches(char::is_alphabetic);
    let power = match size[digits.len()..].to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 1,
        "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return Err(EXPECTED),
    };
    let number = digits.trim().parse::<f64>().ok().filter(|&number| number > 0.0);
    Ok((number.ok_or(EXPECTED)? * 1024f64.powi(power)) as usize)
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes() {
        assert_eq!(parse_size("100"), Ok(100));
        assert_eq!(parse_size("1.5k"), Ok(1536));
        assert_eq!(parse_size("2 GiB"), Ok(2 << 30));
        for bad in ["", "G", "-1M", "0", "2X", "1,5G", "inf", "2é"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }
}
