//! Counts the instructions of single operations under callgrind, to compare two builds.
//!
//! Unlike a time, the count does not depend on what else the machine does. It says nothing of cache
//! misses. This file uses only the API of release 0.1.0, and nothing from the other benchmarks, so
//! that a copy of it builds in that release and does the same work there.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::{Args, Parser};
use endpos::analysis::{self, Copies, RepeatFilter};
use endpos::prelude::*;

/// Counts the instructions of single operations
#[derive(Parser)]
enum Mode {
    /// Do the operations, check their answers and print their names
    Run(Work),
    /// Run two builds of this program under callgrind, and print their counts and new/old
    Compare {
        old: PathBuf,
        new: PathBuf,
        #[command(flatten)]
        work: Work,
    },
}

#[derive(Args)]
struct Work {
    /// Only the operations whose names contain this, such as `dna/tree` or `/build`
    #[arg(long, default_value = "")]
    only: String,
    /// A file to use instead of the generated texts
    #[arg(long)]
    text: Option<PathBuf>,
    /// The most symbols of a text
    #[arg(long, default_value_t = 300_000)]
    symbols: usize,
}

const DOCUMENTS: usize = 20;
const PATTERNS: usize = 4000;
/// How many symbols of each suffix the oracle sorts by. A limit keeps it quick on repetitive text.
const DEPTH: usize = 64;
const DUPLICATE_LEN: usize = 50;

fn main() -> Result<()> {
    match Mode::parse() {
        Mode::Run(work) => run(&work),
        Mode::Compare { old, new, work } => compare(&old, &new, &work),
    }
}

fn compare(old: &Path, new: &Path, work: &Work) -> Result<()> {
    let old = count_instructions(old, work)?;
    let new = count_instructions(new, work)?;
    ensure!(old.keys().eq(new.keys()), "the two programs have different operations");
    println!("{:<36}{:>14}{:>14}{:>9}", "operation", "old", "new", "new/old");
    for ((name, &old), &new) in old.iter().zip(new.values()) {
        println!("{name:<36}{old:>14}{new:>14}{:>9.3}", new as f64 / old as f64);
    }
    Ok(())
}

/// Callgrind writes a numbered file after each call of [`counted`], and the program prints a name.
fn count_instructions(program: &Path, work: &Work) -> Result<BTreeMap<String, u64>> {
    let folder = tempfile::tempdir()?;
    let mut valgrind = Command::new("valgrind");
    // `--toggle-collect` would miss any work that an operation hands to another thread.
    valgrind
        .args(["--quiet", "--tool=callgrind"])
        .args(["--zero-before=instructions::counted", "--dump-after=instructions::counted"])
        .arg(format!("--callgrind-out-file={}", folder.path().join("dump").display()))
        .arg(program)
        .args(["run", "--only", &work.only, "--symbols", &work.symbols.to_string()]);
    if let Some(text) = &work.text {
        valgrind.arg("--text").arg(text);
    }
    let output = valgrind.stderr(Stdio::inherit()).output().context("cannot run valgrind")?;
    ensure!(output.status.success(), "{} failed", program.display());

    let mut counts = BTreeMap::new();
    for (name, number) in String::from_utf8(output.stdout)?.lines().zip(1..) {
        let dump = fs::read_to_string(folder.path().join(format!("dump.{number}")))
            .with_context(|| format!("no count for {name}: is the program stripped?"))?;
        let total = dump.lines().find_map(|line| line.strip_prefix("totals: "));
        counts.insert(name.to_owned(), total.context("a dump has no total")?.parse()?);
    }
    ensure!(!counts.is_empty(), "no operation's name contains `{}`", work.only);
    Ok(counts)
}

/// Callgrind finds this function by its name, so it is neither generic nor inlined.
#[inline(never)]
fn counted(operation: &mut dyn FnMut()) {
    black_box(operation)();
    // Or the call above would be a jump, and this function would never return.
    black_box(());
}

fn run(work: &Work) -> Result<()> {
    // A worker thread would spin while it waits, for a varying number of instructions.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let texts = match &work.text {
        Some(path) => vec![("file", fs::read(path).context("cannot read the text")?)],
        None => vec![("dna", dna(work.symbols)), ("words", words(work.symbols))],
    };
    for (name, mut symbols) in texts {
        symbols.truncate(work.symbols);
        ensure!(symbols.len() >= DOCUMENTS * DEPTH, "a text needs {} symbols", DOCUMENTS * DEPTH);
        let text = Text::from_documents(symbols.chunks(symbols.len().div_ceil(DOCUMENTS)));
        Bench::new(name, &work.only, &text).run_all();
    }
    Ok(())
}

/// Builds an index and asks it every query. A macro, because `Shards` has the methods of
/// `SubstringIndex` without the trait.
macro_rules! build_and_query {
    ($bench:ident, $kind:literal, $build:expr) => {{
        let Bench { patterns, query, expected, .. } = $bench;
        let index = $bench.build($kind, || $build);
        $bench.check($kind, "count", &expected.counts, &|| {
            patterns.iter().map(|pattern| index.count(pattern)).collect()
        });
        $bench.check($kind, "count_many", &expected.counts, &|| index.count_many(patterns));
        $bench.check($kind, "find", &expected.firsts, &|| {
            patterns.iter().map(|pattern| index.find(pattern).map_or(0, number)).collect()
        });
        $bench.check($kind, "occurrences", &expected.occurrences, &|| {
            patterns.iter().map(|pattern| index.occurrences(pattern).map(number).sum()).collect()
        });
        $bench.check($kind, "continuations", &expected.continuations, &|| {
            patterns.iter().map(|pattern| weigh(index.continuations(pattern))).collect()
        });
        $bench.check($kind, "cursor", &expected.match_lens, &|| {
            let mut cursor = index.cursor();
            query.iter().map(|&symbol| cursor.push(symbol).min(DEPTH)).collect()
        });
        $bench.check($kind, "matching_statistics", &expected.match_lens, &|| {
            let matches = analysis::matching_statistics(&index, [query]);
            matches.map(|found| found.len.min(DEPTH)).collect()
        });
        index
    }};
}

/// One text, what is asked of it, and the right answers.
struct Bench<'a> {
    name: &'a str,
    only: &'a str,
    text: &'a Text,
    patterns: Vec<Vec<u8>>,
    query: Vec<u8>,
    oracle: Oracle<'a>,
    expected: Answers,
}

impl<'a> Bench<'a> {
    fn new(name: &'a str, only: &'a str, text: &'a Text) -> Self {
        let mut random = Random(3);
        let mut draw = |nth: usize| {
            let document = text.document(random.below(text.document_count())).unwrap();
            let len = 8 + random.below(25);
            let mut pattern = document[random.below(document.len() - len)..][..len].to_vec();
            // Most of the changed patterns do not occur.
            if nth.is_multiple_of(8) {
                pattern[random.below(len)] = document[random.below(document.len())];
            }
            pattern
        };
        let patterns: Vec<_> = (0..PATTERNS).map(&mut draw).collect();
        let query = patterns[..PATTERNS / 4].concat();
        let oracle = Oracle::new(text);
        let expected = oracle.answers(&patterns, &query);
        Self { name, only, text, patterns, query, oracle, expected }
    }

    fn run_all(&self) {
        let text = self.text;
        build_and_query!(self, "automaton", SuffixAutomaton::new(text).unwrap());
        build_and_query!(self, "cdawg", Cdawg::new(text).unwrap());
        build_and_query!(self, "tree", SuffixTree::new(text).unwrap());
        build_and_query!(self, "index", Index::new(text, Structure::Array).unwrap());
        let documents: Vec<_> = text.documents().collect();
        let shard = |some: &[&[u8]]| Index::new(Text::from_documents(some), Structure::Array);
        build_and_query!(self, "shards", {
            Shards::new(documents.chunks(DOCUMENTS / 4).map(|some| shard(some).unwrap()))
        });
        let array = build_and_query!(self, "array", SuffixArray::new(text).unwrap());
        self.analyse(&array);
        self.grow();
    }

    fn analyse(&self, array: &SuffixArray) {
        self.check("array", "documents_containing", &self.expected.documents, &|| {
            let documents = |pattern| analysis::documents_containing(array, pattern).len();
            self.patterns.iter().map(documents).collect()
        });
        self.check("array", "duplicates", &[self.oracle.duplicated_symbols()], &|| {
            let ranges = analysis::duplicates(array, DUPLICATE_LEN, Copies::All);
            vec![ranges.map(|range| range.end - range.start).sum()]
        });
        let mut repeats = Vec::new();
        let is_run = self.measure("array", "repeats", &mut || {
            repeats.extend(analysis::maximal_repeats(array, RepeatFilter::new().top(100)));
        });
        assert!(!is_run || !repeats.is_empty(), "a text of this size has a repeat");
        for repeat in repeats {
            let symbols = repeat.symbols(self.text);
            let candidates = self.oracle.starting_with(&symbols[..symbols.len().min(DEPTH)]);
            let is_copy = |start| self.text.substring(start, symbols.len()) == Some(symbols);
            assert_eq!(candidates.iter().filter(|entry| is_copy(entry.1)).count(), repeat.count);
        }
    }

    fn grow(&self) {
        let online = self.build("online", || {
            let mut online = OnlineAutomaton::<u8>::new();
            for document in self.text.documents() {
                online.extend_from_slice(document).unwrap();
                online.end_document().unwrap();
            }
            online
        });
        self.check("online", "find", &self.expected.firsts, &|| {
            self.patterns.iter().map(|pattern| online.find(pattern).map_or(0, number)).collect()
        });
        self.check("online", "match_lengths", &self.expected.match_lens, &|| {
            online.match_lengths(&self.query).into_iter().map(|len| len.min(DEPTH)).collect()
        });
        let mut online = Some(online);
        let mut finished = None;
        self.measure("online", "finish", &mut || finished = online.take().map(|it| it.finish()));
        if let Some(finished) = finished {
            assert!(finished.count_many(&self.patterns) == self.expected.counts, "wrong finish");
        }
    }

    /// Builds even if that is not to be counted, since the queries need the index.
    fn build<I>(&self, kind: &str, build: impl Fn() -> I) -> I {
        let mut index = None;
        self.measure(kind, "build", &mut || index = Some(build()));
        index.unwrap_or_else(build)
    }

    fn check(&self, kind: &str, operation: &str, expected: &[usize], ask: &dyn Fn() -> Vec<usize>) {
        let mut answers = Vec::new();
        if self.measure(kind, operation, &mut || answers = ask()) {
            assert!(answers == expected, "{}/{kind}/{operation} is wrong", self.name);
        }
    }

    /// Does the work if it was asked for, and says whether it was.
    fn measure(&self, kind: &str, operation: &str, work: &mut dyn FnMut()) -> bool {
        let name = format!("{}/{kind}/{operation}", self.name);
        let is_wanted = name.contains(self.only);
        if is_wanted {
            counted(work);
            println!("{name}");
        }
        is_wanted
    }
}

/// A position as one number, in the same order and never 0.
fn number(position: Position) -> usize {
    1 + (position.document << 26) + position.offset
}

/// A sum over symbols and their counts, which does not depend on how they are grouped.
fn weigh(continuations: impl Iterator<Item = (u8, usize)>) -> usize {
    continuations.map(|(symbol, count)| (usize::from(symbol) + 1) * count).sum()
}

/// A number for each pattern, or in `match_lens` for each symbol of the query.
#[derive(Default)]
struct Answers {
    counts: Vec<usize>,
    firsts: Vec<usize>,
    occurrences: Vec<usize>,
    continuations: Vec<usize>,
    documents: Vec<usize>,
    match_lens: Vec<usize>,
}

/// The start of every suffix, sorted by the standard library. It shares no code with the indexes.
struct Oracle<'a>(Vec<(&'a [u8], Position)>);

impl<'a> Oracle<'a> {
    fn new(text: &'a Text) -> Self {
        let mut suffixes = Vec::new();
        for (document, symbols) in text.documents().enumerate() {
            for offset in 0..symbols.len() {
                let end = symbols.len().min(offset + DEPTH);
                suffixes.push((&symbols[offset..end], Position { document, offset }));
            }
        }
        suffixes.sort_unstable();
        Self(suffixes)
    }

    fn starting_with(&self, pattern: &[u8]) -> &[(&'a [u8], Position)] {
        let rest = &self.0[self.0.partition_point(|entry| entry.0 < pattern)..];
        &rest[..rest.partition_point(|entry| entry.0.starts_with(pattern))]
    }

    fn answers(&self, patterns: &[Vec<u8>], query: &[u8]) -> Answers {
        let mut answers = Answers::default();
        for pattern in patterns {
            let found = self.starting_with(pattern);
            let positions = || found.iter().map(|entry| entry.1);
            let following = found.iter().filter_map(|entry| entry.0.get(pattern.len()));
            let documents: BTreeSet<_> = positions().map(|position| position.document).collect();
            answers.counts.push(found.len());
            answers.firsts.push(positions().min().map_or(0, number));
            answers.occurrences.push(positions().map(number).sum());
            answers.continuations.push(weigh(following.map(|&symbol| (symbol, 1))));
            answers.documents.push(documents.len());
        }
        let mut len = 0;
        for end in 1..=query.len() {
            len = DEPTH.min(len + 1);
            while self.starting_with(&query[end - len..end]).is_empty() {
                len -= 1;
            }
            answers.match_lens.push(len);
        }
        answers
    }

    /// How many symbols lie in a window of `DUPLICATE_LEN` that occurs twice or more.
    fn duplicated_symbols(&self) -> usize {
        let mut starts = BTreeSet::new();
        for pair in self.0.windows(2) {
            let window = pair[0].0.get(..DUPLICATE_LEN);
            if window.is_some_and(|window| pair[1].0.starts_with(window)) {
                starts.extend([number(pair[0].1), number(pair[1].1)]);
            }
        }
        let mut covered = 0;
        let mut covered_until = 0;
        for start in starts {
            covered += start + DUPLICATE_LEN - start.max(covered_until);
            covered_until = start + DUPLICATE_LEN;
        }
        covered
    }
}

/// Repeatable pseudo-random numbers.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((u128::from(self.0) * bound as u128) >> 64) as usize
    }

    /// Appends a copy of an earlier passage, so that the text has long repeats.
    fn repeat_passage(&mut self, text: &mut Vec<u8>) {
        let start = self.below(text.len());
        text.extend_from_within(start..text.len().min(start + 20 + self.below(300)));
    }
}

/// Random bases, of which about a seventh are copies.
fn dna(len: usize) -> Vec<u8> {
    let mut random = Random(1);
    let mut text = Vec::new();
    while text.len() < len {
        text.extend((0..1000).map(|_| b"ACGT"[random.below(4)]));
        random.repeat_passage(&mut text);
    }
    text
}

/// Words from a vocabulary in which, as in a language, a few are far more common than the rest.
fn words(len: usize) -> Vec<u8> {
    let mut random = Random(2);
    let mut word = |_| (0..2 + random.below(8)).map(|_| b'a' + random.below(26) as u8).collect();
    let vocabulary: Vec<Vec<u8>> = (0..1 << 13).map(&mut word).collect();
    let mut text = Vec::new();
    while text.len() < len {
        for _ in 0..300 {
            let commonest = 1 << (3 + random.below(11));
            text.extend(&vocabulary[random.below(commonest)]);
            text.push(b' ');
        }
        random.repeat_passage(&mut text);
    }
    text
}
