//! Time and steps for each operation.

use anyhow::{Result, ensure};
use endpos::prelude::*;
use endpos_benches::clock::timed_each;
use endpos_benches::report::Report;
use endpos_benches::workload::Workload;
use endpos_dynamic::internal::Steps;

/// The number of patterns for a query's time, and for `count`, which visits the occurrences.
const PATTERNS: usize = 50_000;
const COUNTED: usize = 200;

/// What one operation costs on average.
struct Row {
    operation: &'static str,
    nanoseconds: f64,
    steps: Option<f64>,
    /// For each symbol that the index holds afterwards.
    bytes: Option<f64>,
}

pub(crate) fn run<S: Symbol>(report: &mut Report, symbols: &[S]) -> Result<()> {
    ensure!(symbols.len() >= 4, "the text is too short to measure");
    let mut trial = Trial { symbols, expected: Vec::new(), rows: Vec::new() };
    trial.sliding_tree()?;
    trial.sliding_cdawg()?;
    trial.bidirectional_tree()?;
    for Row { operation, nanoseconds, steps, bytes } in trial.rows {
        let (name, detail) = operation.split_at(operation.find(',').unwrap_or(operation.len()));
        for (unit, cost) in [("ns", Some(nanoseconds)), ("steps", steps), ("bytes", bytes)] {
            if let Some(cost) = cost {
                report.cost(format!("{unit}: `{name}`{detail}"), cost);
            }
        }
    }
    Ok(())
}

/// What a suffix array says of the symbols from `start` on.
struct Expected<S> {
    start: u64,
    distinct_substrings: u64,
    patterns: Vec<Vec<S>>,
    counts: Vec<usize>,
}

struct Trial<'a, S> {
    symbols: &'a [S],
    expected: Vec<Expected<S>>,
    rows: Vec<Row>,
}

impl<S: Symbol> Trial<'_, S> {
    /// The window is half the stream, so the first half fills it and the second slides it.
    fn sliding_tree(&mut self) -> Result<()> {
        let (filling, sliding) = self.symbols.split_at(self.symbols.len() / 2);
        let mut tree = SlidingTree::new(filling.len());
        for (operation, part) in
            [("SlidingTree::push, filling", filling), ("SlidingTree::push, sliding", sliding)]
        {
            let row = changes(operation, &mut tree, part.len(), |tree, i| Ok(tree.push(part[i])?))?;
            self.record(row.holding(tree.memory_usage().total(), tree.symbol_count()));
        }
        let (start, distinct) = (tree.range().start, tree.distinct_substrings());
        self.check("SlidingTree::contains", start, distinct, |pattern| tree.contains(pattern))?;
        self.check("SlidingTree::longest_match", start, distinct, |pattern| {
            tree.longest_match(pattern).is_some_and(|found| found.len == pattern.len())
        })?;

        let Expected { patterns, counts, .. } = self.expected(start)?;
        let (agree, nanoseconds) = timed_each(COUNTED, || {
            patterns.iter().zip(&counts[..COUNTED]).all(|(p, &count)| tree.count(p) == count)
        });
        ensure!(agree, "SlidingTree::count disagrees with the suffix array");
        let occurrences = counts[..COUNTED].iter().sum::<usize>() as f64 / COUNTED as f64;
        let operation = "SlidingTree::count, an occurrence";
        self.record(Row {
            operation,
            nanoseconds: nanoseconds / occurrences,
            steps: None,
            bytes: None,
        });

        let held = &self.symbols[start as usize..];
        self.record(changes("SlidingTree::pop_front", &mut tree, held.len(), |tree, i| {
            ensure!(tree.pop_front() == Some(held[i]), "pop_front gave the wrong symbol");
            Ok(())
        })?);
        ensure!(tree.distinct_substrings() == 0, "an empty window has substrings");
        Ok(())
    }

    /// The window is a quarter of the stream, so the CDAWG too holds up to half.
    fn sliding_cdawg(&mut self) -> Result<()> {
        let (symbols, mut cdawg) = (self.symbols, SlidingCdawg::new(self.symbols.len() / 4));
        let push = |cdawg: &mut SlidingCdawg<S>, i: usize| Ok(cdawg.push(symbols[i])?);
        let row = changes("SlidingCdawg::push", &mut cdawg, symbols.len(), push)?;
        self.record(row.holding(cdawg.memory_usage().total(), cdawg.symbol_count()));
        let (start, distinct) = (cdawg.range().start, cdawg.distinct_substrings());
        self.check("SlidingCdawg::contains", start, distinct, |pattern| cdawg.contains(pattern))
    }

    /// Builds the same text from its end, from its start, and from its middle.
    fn bidirectional_tree(&mut self) -> Result<()> {
        let (symbols, len) = (self.symbols, self.symbols.len());
        // Where the text starts, and whether the even and the odd changes are at the front.
        let orders = [
            ("BidirectionalTree::push_front", len, [true, true]),
            ("BidirectionalTree::push_back", 0, [false, false]),
            ("BidirectionalTree, both in turn", len / 2, [false, true]),
        ];
        for (operation, mut front, at_front) in orders {
            let mut tree = BidirectionalTree::new();
            let row = changes(operation, &mut tree, len, |tree, i| {
                if at_front[i % 2] {
                    front -= 1;
                    Ok(tree.push_front(symbols[front])?)
                } else {
                    Ok(tree.push_back(symbols[front + i])?)
                }
            })?;
            self.record(row.holding(tree.memory_usage().total(), len));
            let distinct = tree.distinct_substrings();
            self.check("BidirectionalTree::contains", 0, distinct, |p| tree.contains(p))?;
        }
        Ok(())
    }

    /// Times the queries of an index of the symbols from `start` on, and checks its answers.
    fn check(
        &mut self,
        operation: &'static str,
        start: u64,
        distinct_substrings: u64,
        contains: impl Fn(&[S]) -> bool,
    ) -> Result<()> {
        let expected = self.expected(start)?;
        let (occur, nanoseconds) = timed_each(PATTERNS, || {
            Vec::from_iter(expected.patterns.iter().map(|pattern| contains(pattern)))
        });
        ensure!(
            occur.into_iter().eq(expected.counts.iter().map(|&count| count > 0))
                && distinct_substrings == expected.distinct_substrings,
            "{operation}: the index disagrees with the suffix array"
        );
        self.record(Row { operation, nanoseconds, steps: None, bytes: None });
        Ok(())
    }

    fn expected(&mut self, start: u64) -> Result<&Expected<S>> {
        if let Some(known) = self.expected.iter().position(|known| known.start == start) {
            return Ok(&self.expected[known]);
        }
        let array = SuffixArray::new(&self.symbols[start as usize..])?;
        let patterns = Workload::new(array.text(), PATTERNS).patterns;
        let counts = patterns.iter().map(|pattern| array.count(pattern)).collect();
        let distinct_substrings = array.distinct_substrings();
        self.expected.push(Expected { start, distinct_substrings, patterns, counts });
        Ok(&self.expected[self.expected.len() - 1])
    }

    /// A query that is timed on several trees keeps its time on the first.
    fn record(&mut self, row: Row) {
        if self.rows.iter().all(|known| known.operation != row.operation) {
            self.rows.push(row);
        }
    }
}

impl Row {
    fn holding(self, bytes: usize, symbols: usize) -> Self {
        Self { bytes: Some(bytes as f64 / symbols as f64), ..self }
    }
}

/// Makes `count` changes to an index.
fn changes<T: Steps>(
    operation: &'static str,
    index: &mut T,
    count: usize,
    mut change: impl FnMut(&mut T, usize) -> Result<()>,
) -> Result<Row> {
    let steps_before = index.steps();
    let (done, nanoseconds) = timed_each(count, || (0..count).try_for_each(|i| change(index, i)));
    done?;
    let steps = Some((index.steps() - steps_before) as f64 / count as f64);
    Ok(Row { operation, nanoseconds, steps, bytes: None })
}
