//! Times each analysis as a multiple of the build of the index that it asks, and checks its answer.

use anyhow::{Context, Result, ensure};
use endpos::analysis::*;
use endpos::{Index, Structure};
use endpos_benches::clock::{pool, timed};
use endpos_benches::report::Report;
use endpos_benches::workload::Random;

/// The queries have this many symbols, or as many as the text.
const QUERY_LEN: usize = 4_000_000;
/// One symbol in this many of a query differs from the text.
const CHANGES: usize = 32;

/// Records each cost as `STRUCTURE: QUESTION`, in seconds.
struct Clock<'a> {
    report: &'a mut Report,
    structure: Structure,
}

impl Clock<'_> {
    fn build(&mut self, text: &Text, structure: Structure) -> Result<Index> {
        self.structure = structure;
        Ok(self.time("build", || Index::new(text, structure))?)
    }

    fn time<T>(&mut self, question: &str, work: impl FnOnce() -> T) -> T {
        let (answer, time) = timed(work);
        self.report.cost(format!("{}: {question}", self.structure), time.as_secs_f64());
        answer
    }
}

pub(crate) fn run(report: &mut Report, text: &Text) -> Result<()> {
    let clock = &mut Clock { report, structure: Structure::Array };
    let queries = queries(text);

    let index = clock.build(text, Structure::Array)?;
    let Index::Array(array) = &index else { unreachable!("an array was built") };
    repeats(clock, array)?;
    compression(clock, array)?;
    matching(clock, &index, &queries)?;
    drop(index);

    let index = clock.build(text, Structure::Automaton)?;
    let Index::Automaton(automaton) = &index else { unreachable!("an automaton was built") };
    let apart = clock.time("3 occurrences without overlap", || count_non_overlapping(automaton, 3));
    let (mut surely, mut perhaps) = (0, 0);
    clock.time("every class of 3 or more", || {
        for_each_class(automaton, 3, |class| {
            let (lens, count) = (class.lens().count() as u64, class.count());
            // Of a string's occurrences, at most its length overlap at one symbol.
            surely += if count > 2 * class.lens().end() { lens } else { 0 };
            perhaps += lens;
        });
    });
    ensure!((surely..=perhaps).contains(&apart), "a wrong number without overlap");
    matching(clock, &index, &queries)
}

/// Pieces of the text of up to 10,000 symbols, with some symbols changed.
fn queries(text: &Text) -> Vec<Vec<u8>> {
    let pieces: Vec<_> = text.documents().flat_map(|symbols| symbols.chunks(10_000)).collect();
    let (mut random, mut queries, mut left) =
        (Random::new(), Vec::new(), QUERY_LEN.min(text.symbol_count()));
    while left > 0 {
        let mut query = pieces[random.below(pieces.len())].to_vec();
        query.truncate(left);
        for _ in 0..query.len() / CHANGES {
            let (to, from) = (random.below(query.len()), random.below(query.len()));
            query[to] = query[from];
        }
        left -= query.len();
        queries.push(query);
    }
    queries
}

fn repeats(clock: &mut Clock, array: &SuffixArray) -> Result<()> {
    let text = array.text();
    let is_right = |found: &Substring| {
        let symbols = found.symbols(text);
        (array.count(symbols), array.find(symbols)) == (found.count, Some(found.first))
    };
    let longest = clock.time("longest repeat", || longest_repeat(array)).context("no repeat")?;
    ensure!(is_right(&longest) && Some(longest.len) == array.lcp().iter().max());
    let widest = clock.time("greatest length × count", || greatest_coverage(array));
    ensure!(
        widest.is_some_and(|widest| is_right(&widest) && widest.coverage() >= longest.coverage())
    );
    let mut all =
        clock.time("all maximal repeats, ranked", || maximal_repeats(array, RepeatFilter::new()));
    ensure!(all.next() == Some(longest) && all.step_by(100_003).all(|repeat| is_right(&repeat)));

    let by_length = clock.time("distinct substrings by length", || distinct_by_length(array));
    ensure!(by_length.iter().sum::<u64>() == array.distinct_substrings());
    let last = clock
        .time("k-th substring", || SortedSubstrings::new(array).kth(array.distinct_substrings()));
    ensure!(last.is_some_and(
        |last| is_right(&last) && array.range(last.symbols(text)).end == text.symbol_count()
    ));

    let common = clock
        .time("common substrings, every k", || CommonSubstrings::new(array).first_for_every_k());
    for first in common.iter().step_by(common.len() / 20 + 1) {
        ensure!(documents_containing(array, first.symbols(text)).len() == first.documents);
    }
    Ok(())
}

fn compression(clock: &mut Clock, array: &SuffixArray) -> Result<()> {
    let ranges =
        clock.time("duplicates of 50", || Vec::from_iter(duplicates(array, 50, Copies::All)));
    for range in ranges {
        let symbols = array.text().document(range.document).context("no such document")?;
        ensure!(array.count(&symbols[range.start..][..50]) > 1);
        ensure!(symbols.get(range.end - 49..=range.end).is_none_or(|next| array.count(next) == 1));
    }
    // This includes building the array's inverse.
    let factors = clock.time("LZ77", || Vec::from_iter(factorize(array)));
    let decoded = decode(factors, array.text().document_count())?;
    ensure!(decoded.documents().eq(array.text().documents()));
    Ok(())
}

fn matching(clock: &mut Clock, index: &Index, queries: &[Vec<u8>]) -> Result<()> {
    // The sum of the match lengths, and the number of matches of 20 or more.
    let expected = clock.time("queries: a cursor, for comparison", || {
        let lens = queries.iter().flat_map(|query| {
            let mut cursor = index.cursor();
            query.iter().map(move |&symbol| cursor.push(symbol))
        });
        lens.fold((0, 0), |(sum, long), len| (sum + len, long + u64::from(len >= 20)))
    });
    let sum = clock.time("queries: matching statistics", || {
        matching_statistics(index, queries).map(|found| found.len).sum::<usize>()
    });
    let spans =
        clock.time("queries: spans of 20", || Vec::from_iter(maximal_matches(index, queries, 20)));
    let longest = clock
        .time("queries: longest common substring", || longest_common_substring(index, queries));
    let ngrams = clock.time("queries: novelty", || novelty(index, queries).ngrams(20));
    let pool = pool(2)?;
    let shared = clock.time("queries: novelty, two threads", || {
        pool.install(|| novelty(index, queries).ngrams(20))
    });

    ensure!((sum, ngrams.total - ngrams.novel) == expected && shared == ngrams);
    let len = |span: &Span| span.end - span.start;
    ensure!(longest.as_ref().map(len).filter(|&len| len >= 20) == spans.iter().map(len).max());
    let is_right =
        |span: &Span| index.count(&queries[span.query][span.start..span.end]) == span.count;
    ensure!(spans.iter().all(is_right));
    Ok(())
}
