//! One contender on one text, in a process of its own.

use std::any::Any;
use std::collections::BTreeSet;
use std::fs;
use std::rc::Rc;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use endpos::prelude::*;

use crate::clock::cpu_time;
use crate::report::{Report, Request};
use crate::rounds::{Samples, turns};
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
const FEW_POSITIONS: usize = 25_000;
/// A shorter text is built again and again, until so many symbols have been read.
const MIN_SYMBOLS: usize = 500_000;

/// Measures what a contender does with a text. A contender calls the methods that it can serve, and
/// those do nothing unless their column is asked for.
pub struct Trial<S: Symbol> {
    request: Request,
    symbols: usize,
    documents: usize,
    queries: Option<Rc<Queries<S>>>,
    report: Report,
}

/// Counts patterns in one call.
pub type Batch<'a, S> = &'a dyn Fn(&[Vec<S>]) -> Vec<usize>;

struct Queries<S: Symbol> {
    usual: Workload<S>,
    /// The usual query, as one document.
    text: Text<S>,
    /// Patterns of 8 symbols.
    short: Vec<Vec<S>>,
    long: Vec<Vec<S>>,
    absent: Vec<Vec<S>>,
}

impl<S: Symbol> Queries<S> {
    /// Those that a column counts.
    fn patterns(&self, column: &str) -> &[Vec<S>] {
        match column {
            "count of few" => &self.usual.patterns[..FEW_PATTERNS],
            "count 8" => &self.short,
            "count 256" => &self.long,
            "absent" => &self.absent,
            _ => &self.usual.patterns,
        }
    }
}

impl<S: Symbol> Trial<S> {
    /// Runs a contender on the text of the request's corpus, and prints its report.
    ///
    /// # Errors
    ///
    /// If the text is empty or the contender fails.
    pub fn run(
        request: &Request,
        text: Text<S>,
        contender: impl FnOnce(&mut Self, Text<S>) -> Result<()>,
    ) -> Result<()> {
        ensure!(text.symbol_count() > 0, "the text is empty");
        let mut trial = Self {
            request: request.clone(),
            symbols: text.symbol_count(),
            documents: text.document_count(),
            queries: None,
            report: Report::default(),
        };
        trial.report.cost("symbols", trial.symbols as f64);
        contender(&mut trial, text)?;
        trial.report.print()
    }

    /// Whether a column is asked for.
    pub fn wants(&self, column: &str) -> bool {
        self.request.columns.split(',').any(|wanted| wanted == column)
    }

    /// Times a build and records the process's peak memory during it, the input included.
    ///
    /// The index is leaked: freeing it is slow in some libraries, and not what is measured.
    pub fn build<'a, T>(&mut self, mut build: impl FnMut() -> T) -> &'a mut T {
        // Linux forgets the earlier peak when it is told this.
        let _ = fs::write("/proc/self/clear_refs", "5");
        let times = MIN_SYMBOLS.div_ceil(self.symbols);
        let cpu_start = cpu_time();
        let start = Instant::now();
        (1..times).for_each(|_| drop(std::hint::black_box(build())));
        let built = build();
        let symbols = (times * self.symbols) as f64;
        self.cost("build", start.elapsed().as_nanos() as f64 / symbols);
        if let Some((start, end)) = cpu_start.zip(cpu_time()) {
            self.cost("cpu", (end - start).as_nanos() as f64 / symbols);
        }
        if let Some(peak) = kilobytes("/proc/self/status", "VmHWM:").filter(|_| times == 1) {
            self.cost("peak", peak as f64 * 1024.0 / self.symbols as f64);
        }
        Box::leak(Box::new(built))
    }

    /// Records the bytes that the index keeps.
    pub fn kept(&mut self, bytes: usize) {
        self.cost("kept", bytes as f64 / self.symbols as f64);
    }

    fn cost(&mut self, column: &str, value: f64) {
        if self.wants(column) {
            self.report.cost(column, value);
        }
    }

    /// Records an answer about the text.
    ///
    /// # Panics
    ///
    /// If the contender has given another.
    pub fn answer(&mut self, name: &str, value: u64) {
        self.report.answer(name, value);
    }

    /// Records an answer that holds for [`joined`] symbols only if there was nothing to join.
    pub fn answer_for_one_document(&mut self, name: &str, value: impl FnOnce() -> u64) {
        if self.documents == 1 {
            self.answer(name, value());
        }
    }

    /// Times whether each pattern occurs.
    pub fn contains(&mut self, mut contains: impl FnMut(&[S]) -> bool) {
        self.timed("contains", "contains", |queries| {
            queries.usual.patterns.iter().map(|p| contains(p).into()).collect()
        });
    }

    /// Times counting each pattern, of each kind.
    pub fn count(&mut self, mut count: impl FnMut(&[S]) -> usize) {
        for column in ["count", "count of few", "count 8", "count 256", "absent"] {
            self.timed(column, column, |queries| {
                queries.patterns(column).iter().map(|p| count(p)).collect()
            });
        }
    }

    /// Times counting all patterns in one call.
    pub fn count_many(&mut self, count: impl Fn(&[Vec<S>]) -> Vec<usize>) {
        self.batches("count", &[("batch", &count)]);
        self.batches("count 8", &[("batch 8", &count)]);
    }

    /// The same, and the usual patterns on two threads too.
    pub fn count_many_on_threads(&mut self, on_one: Batch<'_, S>, on_two: Batch<'_, S>) {
        self.batches("count", &[("batch", on_one), ("batch ×2", on_two)]);
        self.batches("count 8", &[("batch 8", on_one)]);
    }

    /// Times some ways to count a kind of pattern, each under its column. A batch is over in a few
    /// milliseconds, so they take three turns each, and the median stands for this round.
    fn batches(&mut self, kind: &str, ways: &[(&str, Batch<'_, S>)]) {
        let ways: Vec<_> = ways.iter().filter(|(column, _)| self.wants(column)).collect();
        let mut times = vec![Vec::new(); ways.len()];
        let first = self.request.round;
        for turn in (first..first + 3).flat_map(|round| turns(round, ways.len())) {
            times[turn].push(Some(self.time(kind, |queries| ways[turn].1(queries.patterns(kind)))));
        }
        for ((column, _), times) in ways.into_iter().zip(times) {
            self.cost(column, Samples::from_iter(times).median().expect("it took turns"));
        }
    }

    /// Times listing where the short patterns occur. `list` appends their offsets, in any order.
    pub fn occurrences(&mut self, mut list: impl FnMut(&[S], &mut Vec<usize>)) {
        if !self.wants("occurrences") {
            return;
        }
        let queries = self.queries();
        let mut offsets = Vec::with_capacity(2 * POSITIONS);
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
        if !self.wants("locate") {
            return;
        }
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
        self.cost("locate", start.elapsed().as_nanos() as f64 / offsets.len() as f64);
        self.answer("located", offsets.len() as u64);
        self.answer_for_one_document("located offsets", || offsets.iter().sum::<usize>() as u64);
    }

    /// Times finding the match lengths of the whole query in one call.
    pub fn match_lengths(&mut self, lengths: impl Fn(&Text<S>) -> Vec<usize>) {
        self.timed("match", "match lengths", |queries| lengths(&queries.text));
    }

    /// Times finding the match length after each symbol of the query.
    pub fn cursor(&mut self, mut push: impl FnMut(S) -> usize) {
        self.timed("cursor", "match lengths", |queries| {
            queries.usual.query.iter().map(|&symbol| push(symbol)).collect()
        });
    }

    /// They are made only now, so that they are no part of the build's peak.
    fn queries(&mut self) -> Rc<Queries<S>> {
        let make = || {
            let any = corpus::load(&self.request.corpus).expect("the corpus was read before");
            let text: &Text<S> = with_text!(&any, |text| (text as &dyn Any).downcast_ref())
                .expect("the corpus keeps its type");
            let draw = |len, changes| draw(text, OTHER_PATTERNS, len, |_| changes);
            let usual = Workload::new(text, PATTERNS);
            Rc::new(Queries {
                text: Text::from_documents([&usual.query[..]]),
                usual,
                short: draw(8, 0),
                long: draw(256, 0),
                absent: draw(PATTERN_LEN, 2),
            })
        };
        Rc::clone(self.queries.get_or_insert_with(make))
    }

    fn timed(&mut self, column: &str, answer: &str, ask: impl FnOnce(&Queries<S>) -> Vec<usize>) {
        if self.wants(column) {
            let cost = self.time(answer, ask);
            self.cost(column, cost);
        }
    }

    /// The nanoseconds for each answer.
    fn time(&mut self, answer: &str, ask: impl FnOnce(&Queries<S>) -> Vec<usize>) -> f64 {
        let queries = self.queries();
        let start = Instant::now();
        let answers = ask(&queries);
        let cost = start.elapsed().as_nanos() as f64 / answers.len() as f64;
        self.answer(answer, checksum(answers));
        cost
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
