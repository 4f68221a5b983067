//! The options that give patterns.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{ArgMatches, Args};
use endpos_app::{Indexes, Search};
use endpos_formats::{Notation, NucleicAcid, WrittenPattern};

use super::reading::note;
use super::{in_given_order, input, is_stdin};
use crate::output::Value;

#[derive(Args)]
#[group(required = true, multiple = true)]
pub(crate) struct Patterns {
    /// A pattern; may be repeated. For tokens, ids separated by spaces or commas
    ///
    /// Matching is exact: in DNA, an IUPAC code such as N or R matches only itself.
    #[arg(short, long, value_name = "PATTERN", allow_hyphen_values = true)]
    pattern: Vec<OsString>,
    /// A file with one pattern a line, or for sequences also FASTA; "-" is standard input
    #[arg(long, value_name = "FILE")]
    patterns: Vec<PathBuf>,
}

impl Patterns {
    /// How many times standard input is named.
    pub(crate) fn stdin_uses(&self) -> usize {
        self.patterns.iter().filter(|path| is_stdin(path)).count()
    }

    /// The patterns, in the order of the command line.
    pub(crate) fn read(
        &self,
        notation: Notation,
        matches: &ArgMatches,
    ) -> Result<Vec<WrittenPattern>> {
        let given = self.pattern.iter().map(|written| {
            let pattern = notation.parse_pattern(written.as_encoded_bytes());
            Ok(vec![pattern.with_context(|| place(&written.to_string_lossy()))?])
        });
        let files = self.patterns.iter().map(|path| Ok(notation.read_patterns(input(path))?));
        let lists = in_given_order(matches, ("pattern", given), ("patterns", files));
        Ok(lists.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// The search for patterns, once they are known to suit it. Unless `quiet`, it notes why some
    /// may occur on no strand that is searched, where a mistake is likely.
    pub(crate) fn search<'a>(
        &self,
        index: &'a Indexes,
        patterns: &[WrittenPattern],
        both_strands: bool,
        quiet: bool,
    ) -> Result<Search<'a>> {
        let search = Search::new(index, both_strands);
        for pattern in patterns {
            let context =
                || format!("--both-strands: {}", place(&Value::from(pattern).to_string()));
            search.check(pattern).with_context(context)?;
        }
        if !quiet && index.shard_count() > 0 {
            self.note_misses(&search, index.notation(), patterns);
        }
        Ok(search)
    }

    fn note_misses(&self, search: &Search<'_>, notation: &Notation, patterns: &[WrittenPattern]) {
        let is_missed = |number: usize| !search.contains(&patterns[number]);

        let mut files = self.pattern.iter().filter(|written| Path::new(written).is_file());
        let is_absent = |written: &&OsString| {
            let given = notation.parse_pattern(written.as_encoded_bytes()).ok();
            patterns.iter().position(|own| Some(own) == given.as_ref()).is_some_and(is_missed)
        };
        if let Some(file) = files.find(is_absent) {
            let file = file.display();
            note(&format!(
                "pattern `{file}` does not occur, but names a file; did you mean --patterns {file}?"
            ));
        }

        if notation.is_sequences()
            && let Some(number) =
                (0..patterns.len()).find(|&own| is_degenerate(&patterns[own]) && is_missed(own))
            && search.is_nucleotides()
        {
            note(&format!(
                "pattern `{}` does not occur; IUPAC ambiguity codes match only themselves",
                Value::from(&patterns[number])
            ));
        }
    }
}

/// What an error calls a pattern.
fn place(written: &str) -> String {
    let is_file = Path::new(written).is_file();
    let hint = if is_file { " (to read that file, use --patterns)" } else { "" };
    format!("pattern `{written}`{hint}")
}

const AMBIGUITY_CODES: &[u8] = b"RYKMSWBDHVN";

/// Whether a pattern is nucleotides, of which some stand for several bases.
fn is_degenerate(pattern: &WrittenPattern) -> bool {
    let letters = pattern.as_bytes().unwrap_or_default();
    letters.iter().any(|letter| AMBIGUITY_CODES.contains(&letter.to_ascii_uppercase()))
        && letters.iter().all(|&letter| NucleicAcid::Dna.complement(letter).is_some())
}

#[derive(Args)]
pub(crate) struct Strands {
    /// Also search for each pattern's reverse complement, as DNA or RNA
    #[arg(long)]
    pub(crate) both_strands: bool,
}
