//! The options that give patterns.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{ArgGroup, ArgMatches, Args};
use endpos_app::{Indexes, Search, Tolerance};
use endpos_formats::internal::{for_each_pattern, pattern_notation};
use endpos_formats::{Notation, NucleicAcid, Reader, WrittenPattern};

use super::queries::QueryReading;
use super::{in_given_order, input, is_stdin};
use crate::advice::{note, tell};
use crate::output::Value;

#[derive(Args)]
#[command(group = ArgGroup::new("given").args(["pattern", "patterns"]).required(true).multiple(true))]
pub(crate) struct Patterns {
    /// A pattern; may be repeated. For tokens without a tokenizer, ids separated by spaces or commas
    #[arg(short, long, value_name = "PATTERN", allow_hyphen_values = true)]
    pattern: Vec<OsString>,
    /// A file of patterns: one a line, a table, FASTA or JSON Lines; "-" is standard input
    #[arg(long, value_name = "FILE")]
    patterns: Vec<PathBuf>,
    #[command(flatten)]
    reading: QueryReading,
}

impl Patterns {
    /// How many times standard input is named.
    pub(crate) fn stdin_uses(&self) -> usize {
        self.patterns.iter().filter(|path| is_stdin(path)).count()
    }

    pub(crate) fn has_files(&self) -> bool {
        !self.patterns.is_empty()
    }

    /// Gives the patterns to `take` in the order of the command line, until it breaks.
    pub(crate) fn read(
        &self,
        reader: Reader,
        notation: &Notation,
        matches: &ArgMatches,
        quiet: bool,
        take: &mut dyn FnMut(WrittenPattern) -> ControlFlow<()>,
    ) -> Result<()> {
        let given = self.pattern.iter().map(Ok);
        let files = self.patterns.iter().map(Err);
        let reader = self.reading.apply(reader);
        let notation = &pattern_notation(&reader, notation);
        let mut flow = ControlFlow::Continue(());
        for source in in_given_order(matches, ("pattern", given), ("patterns", files)) {
            match source {
                _ if flow.is_break() => break,
                Ok(written) => {
                    let pattern = notation.parse_pattern(written.as_encoded_bytes());
                    flow = take(pattern.with_context(|| place(&written.to_string_lossy()))?);
                }
                Err(path) => {
                    let take = &mut |pattern| {
                        flow = take(pattern);
                        flow
                    };
                    tell(&for_each_pattern(&reader, notation, input(path), take)?, quiet);
                }
            }
        }
        Ok(())
    }

    /// Checks that patterns suit a search. Unless `quiet`, it notes why some may occur on no strand
    /// that is searched, where a mistake is likely.
    pub(crate) fn check(
        &self,
        search: &Search<'_>,
        patterns: &[WrittenPattern],
        quiet: bool,
    ) -> Result<()> {
        let index = search.indexes();
        let tolerance = search.tolerance();
        let flag = flag_for_bases(tolerance);
        for pattern in patterns {
            let context = || {
                let name = pattern.name().map(|name| format!(", named `{name}`"));
                let place = place(&Value::from(pattern).to_string());
                format!("{flag}: {place}{}", name.unwrap_or_default())
            };
            search.check(pattern).with_context(context)?;
        }
        if quiet || index.shard_count() == 0 {
            return Ok(());
        }
        note_swap(index, patterns);
        if tolerance.is_exact() {
            self.note_misses(search, index.notation(), patterns, tolerance.both_strands);
            note_tokens(index, patterns);
        } else if !tolerance.iupac {
            note_codes(search, patterns);
        }
        Ok(())
    }

    fn note_misses(
        &self,
        search: &Search<'_>,
        notation: &Notation,
        patterns: &[WrittenPattern],
        both_strands: bool,
    ) {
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

        // Each test is cheap, and only a pattern that passes one is searched for.
        let explain = |test: &dyn Fn(&[u8]) -> bool, reason: &str| {
            let mut chosen = patterns.iter().filter(|own| own.as_bytes().is_some_and(test));
            let missed = chosen.find(|pattern| !search.contains(pattern)).map(start_of);
            missed
                .inspect(|own| note(&format!("pattern `{own}` does not occur; {reason}")))
                .is_some()
        };
        if !notation.is_sequences() {
            if !notation.is_tokens() && search.is_binary() {
                explain(
                    &is_ids,
                    "if it is token ids, read the input with --format u16 or --format u32",
                );
            }
            return;
        }
        let is_explained = explain(&is_no_sequence, "it has characters that no sequence has")
            || !search.is_nucleotides()
            || explain(
                &is_degenerate,
                "IUPAC ambiguity codes match only themselves, unless --iupac is given",
            );
        if let Some(base) = search.foreign_base().filter(|_| !is_explained && !both_strands) {
            let has_base =
                |letters: &[u8]| letters.iter().any(|own| own.eq_ignore_ascii_case(&base));
            explain(&has_base, "T and U match each other only with --both-strands or --iupac");
        }
    }
}

/// The search of an index, if its symbols suit the options.
pub(crate) fn search_with(index: &Indexes, tolerance: Tolerance) -> Result<Search<'_>> {
    Search::with_tolerance(index, tolerance).context(flag_for_bases(tolerance))
}

/// The option that an error blames if the text or a pattern is not nucleotides.
fn flag_for_bases(tolerance: Tolerance) -> &'static str {
    if tolerance.both_strands { "--both-strands" } else { "--iupac" }
}

/// Notes a pattern that looks like the genome, which was searched for in the primers.
fn note_swap(index: &Indexes, patterns: &[WrittenPattern]) {
    const LONG: usize = 1_000;
    let least = LONG.max(index.symbol_count() + 1);
    let is_long = |own: &&WrittenPattern| own.as_bytes().is_some_and(|own| own.len() >= least);
    if let Some(pattern) = patterns.iter().find(is_long) {
        note(&format!(
            "pattern `{}` is longer than the whole text; are the input and --patterns swapped?",
            start_of(pattern)
        ));
    }
}

/// Notes ambiguity codes that use up mismatches. Such a primer may keep some of its sites, so the
/// rows would look right.
fn note_codes(search: &Search<'_>, patterns: &[WrittenPattern]) {
    if search.indexes().notation().is_sequences()
        && let Some(pattern) = patterns.iter().find(|own| own.as_bytes().is_some_and(is_degenerate))
        && search.is_nucleotides()
    {
        note(&format!(
            "pattern `{}` has IUPAC ambiguity codes, which count as mismatches unless --iupac is given",
            start_of(pattern)
        ));
    }
}

/// Notes where the tokens of a pattern may not find what its text means, once for each reason.
fn note_tokens(index: &Indexes, patterns: &[WrittenPattern]) {
    let mut told = Vec::new();
    for pattern in patterns.iter().filter(|_| index.tokenizer().is_some()) {
        let text = pattern.as_bytes().and_then(|bytes| str::from_utf8(bytes).ok());
        if let Some(reason) = text.and_then(|text| index.note_on(text))
            && !told.contains(&reason)
        {
            note(&format!("pattern `{}` {reason}", start_of(pattern)));
            told.push(reason);
        }
    }
}

/// What a note shows of a pattern, which may be a whole contig.
fn start_of(pattern: &WrittenPattern) -> String {
    const SHOWN: usize = 60;
    let written = Value::from(pattern).to_string();
    match written.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}…", &written[..end]),
        None => written,
    }
}

/// What an error calls a pattern.
fn place(written: &str) -> String {
    let is_file = Path::new(written).is_file();
    let hint = if is_file { " (to read that file, use --patterns)" } else { "" };
    format!("pattern `{written}`{hint}")
}

/// Whether a pattern is nucleotides, of which some stand for several bases.
fn is_degenerate(letters: &[u8]) -> bool {
    let is_code = |letter: &u8| {
        matches!(
            letter.to_ascii_uppercase(),
            b'R' | b'Y' | b'K' | b'M' | b'S' | b'W' | b'B' | b'D' | b'H' | b'V' | b'N'
        )
    };
    letters.iter().any(is_code)
        && letters.iter().all(|&letter| NucleicAcid::Dna.complement(letter).is_some())
}

fn is_no_sequence(letters: &[u8]) -> bool {
    !letters.iter().all(|letter| letter.is_ascii_alphabetic() || b"*-.".contains(letter))
}

fn is_ids(written: &[u8]) -> bool {
    written.iter().any(u8::is_ascii_digit)
        && written.iter().all(|byte| byte.is_ascii_digit() || b", []".contains(byte))
}

/// What counts as an occurrence.
#[derive(Args)]
pub(crate) struct Matching {
    /// Also search for each pattern's reverse complement; T and U then match each other
    #[arg(long)]
    pub(crate) both_strands: bool,
    /// Allow up to K substitutions
    #[arg(long, value_name = "K")]
    pub(crate) mismatches: Option<usize>,
    /// Let a pattern's IUPAC code, such as R or N, match each base that it stands for; T and U then match each other
    #[arg(long)]
    iupac: bool,
}

impl Matching {
    pub(crate) fn tolerance(&self) -> Tolerance {
        let Self { both_strands, mismatches, iupac } = *self;
        Tolerance { mismatches: mismatches.unwrap_or(0), iupac, both_strands }
    }
}
