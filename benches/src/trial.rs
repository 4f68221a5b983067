//! One contender on one text, in a process of its own.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use endpos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::workload::{Workload, checksum};
use crate::{corpus, with_text};

/// The number of patterns: too many for their states to stay in the cache.
const PATTERNS: usize = 200_000;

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
    workload: Option<Workload<S>>,
    report: Report,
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
        let mut trial = Self { corpus, symbols, documents, workload: None, report };
        contender(&mut trial, text)?;
        println!("{}", serde_json::to_string(&trial.report)?);
        Ok(())
    }

    /// Times a build and records the process's peak memory during it, the input included.
    ///
    /// The index is leaked: freeing it is slow in some libraries, and not what is measured.
    pub fn build<'a, T>(&mut self, build: impl FnOnce() -> T) -> &'a mut T {
        // Linux forgets the earlier peak when it is told this.
        let _ = fs::write("/proc/self/clear_refs", "5");
        let start = Instant::now();
        let built = build();
        self.cost("build", start.elapsed().as_nanos() as f64 / self.symbols as f64);
        if let Some(peak) = kilobytes("/proc/self/status", "VmHWM:") {
            self.cost("peak", peak as f64 * 1024.0 / self.symbols as f64);
        }
        Box::leak(Box::new(built))
    }

    /// Records the bytes that the index keeps.
    pub fn kept(&mut self, bytes: usize) {
        self.cost("kept", bytes as f64 / self.symbols as f64);
    }

    /// Records an answer about the text.
    pub fn answer(&mut self, name: &str, value: u64) {
        self.report.answers.insert(name.to_owned(), value);
    }

    /// Records an answer that holds for [`joined`] symbols only if there was nothing to join.
    pub fn answer_for_one_document(&mut self, name: &str, value: impl FnOnce() -> u64) {
        if self.documents == 1 {
            self.answer(name, value());
        }
    }

    /// Times whether each pattern occurs.
    pub fn contains(&mut self, mut contains: impl FnMut(&[S]) -> bool) {
        self.on_patterns("contains", "contains", |all| {
            all.iter().map(|pattern| contains(pattern).into()).collect()
        });
    }

    /// Times counting each pattern.
    pub fn count(&mut self, mut count: impl FnMut(&[S]) -> usize) {
        self.on_patterns("count", "counts", |all| all.iter().map(|p| count(p)).collect());
    }

    /// Times counting all patterns in one call, under the name of a column.
    pub fn count_many(&mut self, column: &str, count: impl FnOnce(&[Vec<S>]) -> Vec<usize>) {
        self.on_patterns(column, "counts", count);
    }

    /// Times finding the match length after each symbol of the query.
    pub fn cursor(&mut self, mut push: impl FnMut(S) -> usize) {
        self.timed("cursor", "match lengths", |workload| {
            workload.query.iter().map(|&symbol| push(symbol)).collect()
        });
    }

    fn on_patterns(
        &mut self,
        column: &str,
        answer: &str,
        ask: impl FnOnce(&[Vec<S>]) -> Vec<usize>,
    ) {
        self.timed(column, answer, |workload| ask(&workload.patterns));
    }

    fn timed(&mut self, column: &str, answer: &str, ask: impl FnOnce(&Workload<S>) -> Vec<usize>) {
        // Made only now, so that it is no part of the build's peak.
        let workload = self.workload.get_or_insert_with(|| {
            let any = corpus::load(&self.corpus).expect("the corpus was read before");
            with_text!(&any, |text| {
                let text = (text as &dyn Any).downcast_ref().expect("the corpus keeps its type");
                Workload::new(text, PATTERNS)
            })
        });
        let start = Instant::now();
        let answers = ask(workload);
        self.cost(column, start.elapsed().as_nanos() as f64 / answers.len() as f64);
        let sum = checksum(answers);
        let earlier = self.report.answers.insert(answer.to_owned(), sum);
        assert!(earlier.is_none_or(|earlier| earlier == sum), "{column} gave other {answer}");
    }

    fn cost(&mut self, column: &str, value: f64) {
        self.report.costs.insert(column.to_owned(), value);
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
