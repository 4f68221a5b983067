//! One contender on one text, in a process of its own.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::rc::Rc;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use endpos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::workload::{PATTERN_LEN, Workload, checksum, draw};
use crate::{corpus, with_text};

/// The number of patterns: too many for their states to stay in the cache.
const PATTERNS: usize = 100_000;
/// The number of patterns of each other kind.
const OTHER_PATTERNS: usize = 30_000;
/// Occurrences are listed until there are this many.
const POSITIONS: usize = 1_000_000;
/// The patterns that are counted, and the positions that are listed, where some contenders are slow.
const FEW_PATTERNS: usize = 20_000;
const FEW_POSITIONS: usize = 50_000;
/// A shorter text is built again and again, until so many symbols have been read.
const MIN_SYMBOLS: usize = 500_000;

/// What a trial prints, as JSON.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Report {
    /// Times and sizes by the name of their column. Less is better.
    pub costs: BTreeMap<String, f64>,
    /// What every contender that computes it must agree on.
    pub answers: BTreeMap<String, u64>,
}

/// Measures what a contender does with a text. A contender calls the methods that it can serve.
pub struct Trial<S: Symbol> {
    corpus: String,
    symbols: usize,
    documents: usize,
    queries: Option<Rc<Queries<S>>>,
    report: Report,
}

struct Queries<S> {
    usual: Workload<S>,
    /// Patterns of 8 symbols.
    short: Vec<Vec<S>>,
    long: Vec<Vec<S>>,
    absent: Vec<Vec<S>>,
}

impl<S: Symbol> Trial<S> {
    /// Runs a contender on the text of `corpus`, and prints its report.
    ///
    /// # Errors
    ///
    /// If the text is empty or the contender fails.
    pub fn run(
        corpus: &str,
        text: Text<S>,
        contender: impl FnOnce(&mut Self, Text<S>) -> Result<()>,
    ) -> Result<()> {
        let (symbols, documents) = (text.symbol_count(), text.document_count());
        ensure!(symbols > 0, "the text is empty");
        let (corpus, report) = (corpus.to_owned(), Report::default());
        let mut trial = Self { corpus, symbols, documents, queries: None, report };
        contender(&mut trial, text)?;
        println!("{}", serde_json::to_string(&trial.report)?);
        Ok(())
    }

    /// Times a build and records the process's peak memory during it, the input included.
    ///
    /// The index is leaked: freeing it is slow in some libraries, and not what is measured.
    pub fn build<'a, T>(&mut self, mut build: impl FnMut() -> T) -> &'a mut T {
        // Linux forgets the earlier peak when it is told this.
        let _ = fs::write("/proc/self/clear_refs", "5");
        let (times, start) = (MIN_SYMBOLS.div_ceil(self.symbols), Instant::now());
        (1..times).for_each(|_| drop(std::hint::black_box(build())));
        let built = build();
        self.cost("build", start.elapsed().as_nanos() as f64 / (times * self.symbols) as f64);
        if let Some(peak) = kilobytes("/proc/self/status", "VmHWM:").filter(|_| times == 1) {
            self.cost("peak", peak as f64 * 1024.0 / self.symbols as f64);
        }
        Box::leak(Box::new(built))
    }

    /// Records the bytes that the index keeps.
    pub fn kept(&mut self, bytes: usize) {
        self.cost("kept", bytes as f64 / self.symbols as f64);
    }

    /// Records a cost, or keeps the one that the column has if that is less.
    pub fn cost(&mut self, column: &str, value: f64) {
        let best = self.report.costs.entry(column.to_owned()).or_insert(value);
        *best = value.min(*best);
    }

    /// Records an answer about the text.
    ///
    /// # Panics
    ///
    /// If the contender has given another.
    pub fn answer(&mut self, name: &str, value: u64) {
        let earlier = self.report.answers.insert(name.to_owned(), value);
        assert!(earlier.is_none_or(|earlier| earlier == value), "two different {name}");
    }

    /// Records an answer that holds for [`joined`] symbols only if there was nothing to join.
    pub fn answer_for_one_document(&mut self, name: &str, value: impl FnOnce() -> u64) {
        if self.documents == 1 {
            self.answer(name, value());
        }
    }

    /// Times whether each pattern occurs.
    pub fn contains(&mut self, mut contains: impl FnMut(&[S]) -> bool) {
        let patterns = &self.queries().usual.patterns;
        self.timed("contains", "contains", || {
            patterns.iter().map(|p| contains(p).into()).collect()
        });
    }

    /// Times counting each pattern, of each kind.
    pub fn count(&mut self, mut count: impl FnMut(&[S]) -> usize) {
        let Queries { usual, short, long, absent } = &*self.queries();
        let kinds = [
            ("count", &usual.patterns),
            ("count 8", short),
            ("count 256", long),
            ("absent", absent),
        ];
        for (column, patterns) in kinds {
            self.timed(column, column, || patterns.iter().map(|p| count(p)).collect());
        }
    }

    /// Times counting the first of the usual patterns.
    pub fn count_few(&mut self, mut count: impl FnMut(&[S]) -> usize) {
        let patterns = &self.queries().usual.patterns[..FEW_PATTERNS];
        self.timed("count", "few counts", || patterns.iter().map(|p| count(p)).collect());
    }

    /// Times counting all patterns in one call, under the name of a column. It is over so soon that
    /// it is run three times.
    pub fn count_many(&mut self, column: &str, count: impl Fn(&[Vec<S>]) -> Vec<usize>) {
        let patterns = &self.queries().usual.patterns;
        (0..3).for_each(|_| self.timed(column, "count", || count(patterns)));
    }

    /// Times listing where the short patterns occur. `list` appends their offsets, in any order.
    pub fn occurrences(&mut self, mut list: impl FnMut(&[S], &mut Vec<usize>)) {
        let (queries, mut offsets) = (self.queries(), Vec::with_capacity(2 * POSITIONS));
        let start = Instant::now();
        for pattern in &queries.short {
            if offsets.len() < POSITIONS {
                list(pattern, &mut offsets);
            }
        }
        self.cost("occurrences", start.elapsed().as_nanos() as f64 / offsets.len() as f64);
        self.answer("occurrences", offsets.len() as u64);
        self.answer_for_one_document("offsets", || offsets.iter().sum::<usize>() as u64);
    }

    /// As [`occurrences`](Self::occurrences), for strings that occur 50 to 2,000 times: each is the
    /// shortest start of a usual pattern that occurs no more often.
    pub fn locate(
        &mut self,
        count: impl Fn(&[S]) -> usize,
        mut list: impl FnMut(&[S], &mut Vec<usize>),
    ) {
        let queries = self.queries();
        let starts = queries.usual.patterns[..FEW_PATTERNS].iter().filter_map(|pattern| {
            let mut starts =
                (1..=pattern.len()).map(|len| (&pattern[..len], count(&pattern[..len])));
            starts.find(|&(_, count)| count <= 2_000).filter(|&(_, count)| count >= 50)
        });
        let mut total = 0;
        let is_needed = |&(_, count): &(_, usize)| {
            total += count;
            total - count < FEW_POSITIONS
        };
        let chosen: Vec<_> = starts.take_while(is_needed).collect();
        let mut offsets = Vec::with_capacity(2 * FEW_POSITIONS);
        let start = Instant::now();
        chosen.iter().for_each(|(pattern, _)| list(pattern, &mut offsets));
        if !offsets.is_empty() {
            self.cost("locate", start.elapsed().as_nanos() as f64 / offsets.len() as f64);
        }
        self.answer("located", offsets.len() as u64);
        self.answer_for_one_document("located offsets", || offsets.iter().sum::<usize>() as u64);
    }

    /// Times finding the match lengths of the whole query in one call.
    pub fn match_lengths(&mut self, lengths: impl Fn(&Text<S>) -> Vec<usize>) {
        let query = Text::from_documents([&self.queries().usual.query[..]]);
        self.timed("match", "match lengths", || lengths(&query));
    }

    /// Times finding the match length after each symbol of the query.
    pub fn cursor(&mut self, mut push: impl FnMut(S) -> usize) {
        let query = &self.queries().usual.query;
        self.timed("cursor", "match lengths", || {
            query.iter().map(|&symbol| push(symbol)).collect()
        });
    }

    /// They are made only now, so that they are no part of the build's peak.
    fn queries(&mut self) -> Rc<Queries<S>> {
        let make = || {
            let any = corpus::load(&self.corpus).expect("the corpus was read before");
            let text: &Text<S> = with_text!(&any, |text| (text as &dyn Any).downcast_ref())
                .expect("the corpus keeps its type");
            let draw = |len, changes| draw(text, OTHER_PATTERNS, len, |_| changes);
            let (short, long, absent) = (draw(8, 0), draw(256, 0), draw(PATTERN_LEN, 2));
            Rc::new(Queries { usual: Workload::new(text, PATTERNS), short, long, absent })
        };
        Rc::clone(self.queries.get_or_insert_with(make))
    }

    fn timed(&mut self, column: &str, answer: &str, ask: impl FnOnce() -> Vec<usize>) {
        let start = Instant::now();
        let answers = ask();
        self.cost(column, start.elapsed().as_nanos() as f64 / answers.len() as f64);
        self.answer(answer, checksum(answers));
    }
}

/// The documents with an unused symbol between them, for a library that takes one sequence.
///
/// # Errors
///
/// If there are several documents and every symbol is used.
pub fn joined<S: Symbol>(text: Text<S>) -> Result<Vec<S>> {
    let documents: Vec<_> = text.documents().collect();
    if let [only] = documents[..] {
        return Ok(only.to_vec());
    }
    let used: BTreeSet<S> = text.documents().flatten().copied().collect();
    let unused = (1..).map_while(S::from_number).find(|symbol| !used.contains(symbol));
    Ok(documents.join(&unused.context("no symbol is free to separate the documents")?))
}

/// A figure from one of Linux's status files.
pub fn kilobytes(file: &str, key: &str) -> Option<u64> {
    let status = fs::read_to_string(file).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(key))?;
    line.trim().trim_end_matches(" kB").parse().ok()
}
