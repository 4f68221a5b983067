//! Criterion benchmarks, written once over the shared trait. Each checks its answers first.
//!
//! `ENDPOS_CORPORA` lists the texts, separated by commas: files, or `KIND:LENGTH` to generate one.

use std::collections::HashMap;
use std::hint::black_box;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput};
use endpos::prelude::*;
use endpos_benches::workload::Workload;
use endpos_benches::{corpus, with_text};

type Group<'a> = BenchmarkGroup<'a, WallTime>;

/// A text with its queries and their answers, found without an index.
struct Setting<S: Symbol> {
    text: Text<S>,
    workload: Workload<S>,
    counts: Vec<usize>,
}

impl<S: Symbol> Setting<S> {
    fn new(text: Text<S>) -> Self {
        let workload = Workload::new(&text, (text.symbol_count() / 100).clamp(200, 20_000));
        let mut found: HashMap<&[S], usize> =
            workload.patterns.iter().map(|p| (&p[..], 0)).collect();
        let mut lens: Vec<_> = found.keys().map(|pattern| pattern.len()).collect();
        lens.sort_unstable();
        lens.dedup();
        for window in
            lens.iter().flat_map(|&len| text.documents().flat_map(move |d| d.windows(len)))
        {
            if let Some(count) = found.get_mut(window) {
                *count += 1;
            }
        }
        let counts = workload.patterns.iter().map(|pattern| found[&pattern[..]]).collect();
        Self { text, workload, counts }
    }

    /// Times one route to an index.
    fn route<I: SubstringIndex<Symbol = S>>(
        &self,
        group: &mut Group,
        name: &str,
        build: impl Fn() -> I,
    ) -> I {
        let index = build();
        assert!(index.count_many(&self.workload.patterns) == self.counts, "{name} counts wrongly");
        group.throughput(Throughput::Elements(self.text.symbol_count() as u64));
        group.bench_function(name, |b| b.iter_with_large_drop(&build));
        index
    }

    /// Times every query on an index.
    fn queries(&self, group: &mut Group, name: &str, index: &impl SubstringIndex<Symbol = S>) {
        let patterns = &self.workload.patterns;
        let found: Vec<_> = self.counts.iter().map(|&count| count.min(1)).collect();
        let is_at = |position: Option<Position>, pattern: &[S]| {
            position.map_or(0, |Position { document, offset }| {
                self.text
                    .document(document)
                    .is_some_and(|d| d[offset..].starts_with(pattern))
                    .into()
            })
        };
        group.throughput(Throughput::Elements(patterns.len() as u64));
        let mut time = |query: &str, expected: &[usize], ask: &dyn Fn() -> Vec<usize>| {
            assert!(ask() == expected, "{name}: {query} answers wrongly");
            group.bench_function(format!("{name}/{query}"), |b| b.iter(ask));
        };
        let each = |ask: &dyn Fn(&[S]) -> usize| patterns.iter().map(|p| ask(p)).collect();
        time("contains", &found, &|| each(&|p| index.contains(p).into()));
        time("count", &self.counts, &|| each(&|p| index.count(p)));
        time("count_many", &self.counts, &|| index.count_many(patterns));
        time("find", &found, &|| each(&|p| is_at(index.find(p), p)));
        time("rfind", &found, &|| each(&|p| is_at(index.rfind(p), p)));
        let capped: Vec<_> = self.counts.iter().map(|&count| count.min(100)).collect();
        time("occurrences", &capped, &|| {
            each(&|p| index.occurrences(p).take(100).map(black_box).count())
        });
        // Each pattern's count, as what follows all of it but its last symbol.
        time("continuations", &self.counts, &|| {
            each(&|p| {
                let mut next = index.continuations(&p[..p.len() - 1]);
                next.find(|(symbol, _)| Some(symbol) == p.last()).map_or(0, |(_, count)| count)
            })
        });
        // One cursor reads all the patterns; it has matched a whole one only if that occurs.
        time("cursor", &found, &|| {
            let mut cursor = index.cursor();
            let read = |p: &Vec<S>| p.iter().fold(0, |_, &symbol| cursor.push(symbol)) >= p.len();
            patterns.iter().map(read).map(usize::from).collect()
        });
    }

    fn run(&self, group: &mut Group) {
        let text = &self.text;
        let online = |feed: fn(&mut OnlineAutomaton<S>, &[S])| {
            let mut online = OnlineAutomaton::new();
            for document in text.documents() {
                feed(&mut online, document);
                online.end_document().unwrap();
            }
            online.finish()
        };
        self.route(group, "automaton/slices and finish", || {
            online(|online, document| online.extend_from_slice(document).unwrap())
        });
        self.route(group, "automaton/push and finish", || {
            online(|online, document| document.iter().for_each(|&s| online.push(s).unwrap()))
        });
        let automaton = self.route(group, "automaton/new", || SuffixAutomaton::new(text).unwrap());
        self.queries(group, "automaton", &automaton);
        let cdawg = self.route(group, "cdawg/new", || Cdawg::new(text).unwrap());
        self.queries(group, "cdawg", &cdawg);
        let tree = self.route(group, "tree/new", || SuffixTree::new(text).unwrap());
        self.queries(group, "tree", &tree);
        let array = self.route(group, "array/new", || SuffixArray::new(text).unwrap());
        self.queries(group, "array", &array);
        let succinct = self.route(group, "succinct/new", || SuccinctAutomaton::new(text).unwrap());
        self.queries(group, "succinct", &succinct);
        let no_links = self.route(group, "succinct without links/new", || {
            SuccinctAutomaton::with_options(text, &endpos::Options::new().links(false)).unwrap()
        });
        self.queries(group, "succinct without links", &no_links);

        self.route(group, "cdawg/online and finish", || {
            let mut online = OnlineCdawg::new();
            for document in text.documents() {
                online.extend_from_slice(document).unwrap();
                online.end_document().unwrap();
            }
            online.finish()
        });
        self.route(group, "cdawg/from automaton", || Cdawg::from(&automaton));
        self.route(group, "cdawg/from tree", || Cdawg::from(&tree));
        self.route(group, "tree/from cdawg", || SuffixTree::from(&cdawg));
        self.route(group, "tree/from array", || SuffixTree::from(&array));
        self.route(group, "array/from tree", || SuffixArray::extract(&tree));
        self.route(group, "array/from cdawg", || SuffixArray::extract(&cdawg));
        self.route(group, "array/from succinct", || SuffixArray::from(&succinct));

        let reversed = text.reversed();
        let automaton = SuffixAutomaton::new(&reversed).unwrap();
        self.route(group, "tree/from reversed automaton", || SuffixTree::from_reversed(&automaton));
        let tree = SuffixTree::new(&reversed).unwrap();
        self.route(group, "automaton/from reversed tree", || tree.to_reversed_automaton());
        self.route(group, "succinct/from reversed tree", || {
            SuccinctAutomaton::from_reversed(&tree)
        });
        self.route(group, "automaton/sort and scan", || {
            SuffixAutomaton::from_reversed(&SuffixArray::new(&reversed).unwrap())
        });
    }
}

fn main() -> anyhow::Result<()> {
    // `cargo test` runs each benchmark once, on less text.
    let len = if std::env::args().any(|arg| arg == "--bench") { 2_000_000 } else { 20_000 };
    let generated = format!("dna:{len},zipf:{len},fibonacci:{len},tiny-documents:{len}");
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for name in std::env::var("ENDPOS_CORPORA").unwrap_or(generated).split(',') {
        let mut group = criterion.benchmark_group(name);
        with_text!(corpus::load(name)?, |text| Setting::new(text).run(&mut group));
    }
    criterion.final_summary();
    Ok(())
}
