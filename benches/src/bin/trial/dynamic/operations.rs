//! Each operation of each type on a corpus, checked against a suffix array.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, ensure};
use endpos::prelude::*;
use endpos_benches::clock::timed;
use endpos_benches::report::Report;
use endpos_benches::workload::{PATTERN_LEN, Workload};
use endpos_dynamic::internal::AutomatonSteps;

use super::row::Row;

const PATTERNS: usize = 50_000;
const OPEN_DOCUMENTS: usize = 64;

/// A corpus, and what the answers are checked with.
struct Input<'a, S: Symbol> {
    symbols: &'a [S],
    array: SuffixArray<S>,
    patterns: Vec<Vec<S>>,
}

pub(crate) fn run<S: Symbol>(report: &mut Report, symbols: &[S]) -> Result<()> {
    ensure!(symbols.len() >= 1_000, "the text is too short to measure");
    let array = SuffixArray::new(symbols)?;
    let patterns = Workload::new(array.text(), PATTERNS).patterns;
    let input = Input { symbols, array, patterns };
    input.one_document(report)?;
    input.many_documents(report)?;
    input.dictionary(report)?;
    input.trie(report)
}

impl<S: Symbol> Input<'_, S> {
    fn one_document(&self, report: &mut Report) -> Result<()> {
        let mut automaton = DynamicAutomaton::new();
        let id = automaton.open_document()?;
        let (done, time) = timed(|| self.symbols.iter().try_for_each(|&s| automaton.push(id, s)));
        done?;
        (Row::new(self.symbols.len(), time))
            .built(AutomatonSteps::of_dynamic(&automaton), automaton.memory_usage())
            .record(report, "`push`");
        self.counts(report, "`count`", |p| automaton.count(p), |p| self.array.count(p))?;

        // Each context is the first half of a pattern, so a draft must match all of it.
        let contexts = || self.patterns.iter().step_by(8).map(|p| &p[..PATTERN_LEN / 2]);
        for (name, strategy) in
            [("recent", DraftStrategy::MostRecent), ("frequent", DraftStrategy::MostFrequent)]
        {
            let options = DraftOptions::new(8).strategy(strategy);
            let (drafts, time) =
                timed(|| Vec::from_iter(contexts().map(|c| automaton.draft_after(c, options))));
            for (context, draft) in contexts().zip(&drafts) {
                let occurs = self.array.contains([context, draft.symbols()].concat());
                ensure!(occurs && draft.match_len() == context.len(), "a wrong draft");
            }
            Row::new(drafts.len(), time).record(report, &format!("Draft, most {name}"));
        }

        // A prefix is the longest string of its state, and holds each of its own substrings.
        let prefix = &self.symbols[..self.symbols.len().min(10_000)];
        let state = automaton.state_of(prefix).context("a prefix has no state")?;
        let (states, time) = timed(|| Vec::from_iter(state.sub_automaton()));
        let strings = states.iter().map(|state| state.longest_len() + 1 - state.shortest_len());
        let expected = SuffixArray::new(prefix)?.distinct_substrings() + 1;
        ensure!(strings.sum::<usize>() as u64 == expected, "a wrong sub-automaton");
        Row::new(states.len(), time).record(report, "Sub-automaton, a state");
        Ok(())
    }

    /// The text is cut into documents, which take one symbol each in turn.
    fn many_documents(&self, report: &mut Report) -> Result<()> {
        let len = self.symbols.len() / OPEN_DOCUMENTS;
        let documents: Vec<_> = self.symbols.chunks_exact(len).take(OPEN_DOCUMENTS).collect();
        let mut automaton = DynamicAutomaton::new();
        let ids: Vec<_> =
            documents.iter().map(|_| automaton.open_document()).collect::<Result<_, _>>()?;
        let (done, time) = timed(|| {
            (0..len).try_for_each(|offset| {
                ids.iter()
                    .zip(&documents)
                    .try_for_each(|(&id, all)| automaton.push(id, all[offset]))
            })
        });
        done?;
        let (symbols, built) = (automaton.symbol_count(), AutomatonSteps::of_dynamic(&automaton));
        (Row::new(symbols, time).built(built, automaton.memory_usage()))
            .record(report, "`push`, interleaved");

        let mut total = std::time::Duration::ZERO;
        for (index, &id) in ids.iter().enumerate() {
            let (done, time) = timed(|| automaton.remove_document(id));
            done?;
            total += time;
            // Once before the first rebuild, and once after.
            if index == OPEN_DOCUMENTS / 3 || index == 2 * OPEN_DOCUMENTS / 3 {
                let rest = SuffixArray::new(Text::from_documents(&documents[index + 1..]))?;
                let agree = |pattern| automaton.count(pattern) == rest.count(pattern);
                ensure!(self.patterns.iter().step_by(10).all(agree), "wrong counts after removal");
            }
        }
        (Row::new(symbols, total).changed(built, AutomatonSteps::of_dynamic(&automaton)))
            .record(report, "`remove_document`, a symbol");
        Ok(())
    }

    /// The text is cut into words of 1, 2, 3… symbols, which differ even on `aaa…`. There each is a
    /// suffix of the next, so every position has thousands of matches.
    fn dictionary(&self, report: &mut Report) -> Result<()> {
        let mut rest = self.symbols;
        let words: Vec<_> = (1..).map_while(|len| rest.split_off(..len)).collect();
        let mut dictionary = Dictionary::new();
        let (done, time) = timed(|| words.iter().try_for_each(|w| dictionary.insert(w).map(drop)));
        done?;
        let (symbols, built) =
            (dictionary.symbol_count(), AutomatonSteps::of_dictionary(&dictionary));
        (Row::new(symbols, time).built(built, dictionary.memory_usage()))
            .record(report, "`Dictionary::insert`, a symbol");

        let (found, time) = timed(|| dictionary.count_matches(self.symbols));
        let expected: u64 = words.iter().map(|word| self.array.count(word) as u64).sum();
        ensure!(found == expected, "{found} matches instead of {expected}");
        Row::new(self.symbols.len(), time).record(report, "`count_matches`, a symbol");

        let (all_held, time) = timed(|| words.iter().all(|word| dictionary.remove(word)));
        ensure!(all_held && dictionary.word_count() == 0, "a word was not removed");
        (Row::new(symbols, time).changed(built, AutomatonSteps::of_dictionary(&dictionary)))
            .record(report, "`Dictionary::remove`, a symbol");
        Ok(())
    }

    /// The text is one path, and at every 16th node a leaf branches off with a symbol from
    /// elsewhere. The words total about n²/32 symbols.
    fn trie(&self, report: &mut Report) -> Result<()> {
        let (mut trie, mut leaves) = (Trie::new(), HashMap::<Vec<S>, usize>::new());
        let wanted: HashSet<_> = self.patterns.iter().collect();
        let mut node = trie.root();
        let pairs = self.symbols.iter().zip(self.symbols.iter().rev());
        for (depth, (&symbol, &other)) in pairs.enumerate() {
            if depth >= PATTERN_LEN && depth % 16 == 0 && other != symbol {
                trie.add_child(node, other)?;
                let ending = [&self.symbols[depth + 1 - PATTERN_LEN..depth], &[other]].concat();
                if wanted.contains(&ending) {
                    *leaves.entry(ending).or_default() += 1;
                }
            }
            node = trie.add_child(node, symbol)?;
        }
        let (automaton, time) = timed(|| TrieAutomaton::new(&trie));
        (Row::new(trie.node_count(), time))
            .built(AutomatonSteps::of_trie(&automaton), automaton.memory_usage())
            .record(report, "`TrieAutomaton::new`, a node");
        let expected = |p: &[S]| self.array.count(p) + leaves.get(p).unwrap_or(&0);
        self.counts(report, "`TrieAutomaton::count`", |p| automaton.count(p), expected)
    }

    fn counts(
        &self,
        report: &mut Report,
        operation: &str,
        count: impl Fn(&[S]) -> usize,
        expected: impl Fn(&[S]) -> usize,
    ) -> Result<()> {
        let patterns = || self.patterns.iter().map(Vec::as_slice);
        let (counts, time) = timed(|| Vec::from_iter(patterns().map(count)));
        ensure!(patterns().map(expected).eq(counts), "{operation} gave a wrong answer");
        Row::new(PATTERNS, time).record(report, operation);
        Ok(())
    }
}
