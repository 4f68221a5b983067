//! The trials of endpos's own structures.

use anyhow::{Result, bail};
use endpos::Options;
use endpos::analysis::internal::Matching;
use endpos::prelude::*;
use endpos_benches::clock::pool;
use endpos_benches::trial::Trial;

pub(crate) fn run<S: Symbol>(name: &str, trial: &mut Trial<S>, text: &Text<S>) -> Result<()> {
    match name {
        "online" => online(trial, text),
        "dynamic" => dynamic(trial, text),
        "automaton" => {
            let automaton = index(trial, text, false, || SuffixAutomaton::new(text))?;
            trial.answer("states", automaton.state_count() as u64);
            Ok(())
        }
        "CDAWG" => index(trial, text, false, || Cdawg::new(text)).map(drop),
        "tree" => index(trial, text, true, || SuffixTree::new(text)).map(drop),
        "array" => index(trial, text, true, || SuffixArray::new(text)).map(drop),
        "succinct" | "succinct, no links" => {
            let options = Options::new().links(name == "succinct");
            index(trial, text, false, || SuccinctAutomaton::with_options(text, &options)).map(drop)
        }
        _ => bail!("no structure `{name}`"),
    }
}

fn online<S: Symbol>(trial: &mut Trial<S>, text: &Text<S>) -> Result<()> {
    let online = trial.build(|| {
        let mut online = OnlineAutomaton::new();
        for document in text.documents() {
            online.extend_from_slice(document)?;
            online.end_document()?;
        }
        Ok::<_, endpos::Error>(online)
    });
    let online = online.as_ref().map_err(Clone::clone)?;
    trial.kept(online.memory_usage().total());
    trial.answer("distinct substrings", online.distinct_substrings());
    trial.contains(|pattern| online.contains(pattern));
    Ok(())
}

fn dynamic<S: Symbol>(trial: &mut Trial<S>, text: &Text<S>) -> Result<()> {
    let automaton = trial.build(|| {
        let mut automaton = DynamicAutomaton::new();
        for document in text.documents() {
            let id = automaton.open_document()?;
            document.iter().try_for_each(|&symbol| automaton.push(id, symbol))?;
        }
        Ok::<_, endpos::Error>(automaton)
    });
    let automaton = automaton.as_ref().map_err(Clone::clone)?;
    trial.kept(automaton.memory_usage().total());
    trial.contains(|pattern| automaton.contains(pattern));
    trial.count(|pattern| automaton.count(pattern));
    Ok(())
}

/// Everything that the shared trait offers, for any structure. `builds_table` says whether it makes
/// a table for matching on first use.
fn index<'a, I: SubstringIndex + 'a>(
    trial: &mut Trial<I::Symbol>,
    text: &Text<I::Symbol>,
    builds_table: bool,
    build: impl FnMut() -> Result<I, endpos::Error>,
) -> Result<&'a I> {
    let index = trial.build(build).as_ref().map_err(Clone::clone)?;
    trial.kept(index.memory_usage().total());
    trial.answer("distinct substrings", index.distinct_substrings());
    trial.count(|pattern| index.count(pattern));
    let two_threads = pool(2)?;
    trial.count_many_on_threads(&|patterns| index.count_many(patterns), &|patterns| {
        two_threads.install(|| index.count_many(patterns))
    });
    let list = |pattern: &[_], all: &mut Vec<_>| {
        all.extend(index.occurrences(pattern).map(|at| at.offset));
    };
    trial.occurrences(list);
    trial.locate(|pattern| index.count(pattern), list);
    if (trial.wants("cursor") || trial.wants("match")) && builds_table {
        // Broken matches make the tree and the array build a table, which is not a query's cost.
        let mut cursor = index.cursor();
        let backwards = text.documents().flatten().rev();
        backwards.take(1000 + text.symbol_count() / 50).for_each(|&symbol| _ = cursor.push(symbol));
    }
    let mut cursor = index.cursor();
    trial.cursor(|symbol| cursor.push(symbol));
    trial.match_lengths(|queries| {
        Matching { index, queries, options: &Options::new() }.lengths().expect("it has no budget")
    });
    Ok(index)
}
