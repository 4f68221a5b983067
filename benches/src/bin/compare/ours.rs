//! The trials of endpos's own structures.

use anyhow::{Result, bail};
use endpos::prelude::*;
use endpos_benches::clock::pool;
use endpos_benches::trial::Trial;

use crate::contenders::{ARRAY, AUTOMATON, CDAWG, DYNAMIC, ONLINE, THREADS, TREE};
use crate::threads;

pub(crate) fn run<S: Symbol>(name: &str, trial: &mut Trial<S>, text: Text<S>) -> Result<()> {
    let text = &text;
    match name {
        ONLINE => online(trial, text),
        DYNAMIC => dynamic(trial, text),
        AUTOMATON => {
            let automaton = index(trial, || SuffixAutomaton::new(text))?;
            trial.answer("states", automaton.state_count() as u64);
            Ok(())
        }
        CDAWG => index(trial, || Cdawg::new(text)).map(drop),
        TREE => index(trial, || SuffixTree::new(text)).map(drop),
        ARRAY => index(trial, || SuffixArray::new(text)).map(drop),
        THREADS => threads::run(trial, text),
        _ => bail!("no contender `{name}`"),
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

/// Everything that the shared trait offers, for any structure.
fn index<'a, I: SubstringIndex + 'a>(
    trial: &mut Trial<I::Symbol>,
    build: impl FnMut() -> Result<I, endpos::Error>,
) -> Result<&'a I> {
    let index = trial.build(build).as_ref().map_err(Clone::clone)?;
    trial.kept(index.memory_usage().total());
    trial.answer("distinct substrings", index.distinct_substrings());
    trial.count(|pattern| index.count(pattern));
    trial.count_many("batch", |patterns| index.count_many(patterns));
    let two_threads = pool(2)?;
    trial.count_many("batch ×2", |patterns| two_threads.install(|| index.count_many(patterns)));
    trial.occurrences(|pattern, all| all.extend(index.occurrences(pattern).map(|at| at.offset)));
    warm(index);
    let mut cursor = index.cursor();
    trial.cursor(|symbol| cursor.push(symbol));
    Ok(index)
}

/// Broken matches make the tree and the array build a table, which is not the cost of a query.
pub(crate) fn warm(index: &impl SubstringIndex) {
    let mut cursor = index.cursor();
    let symbols = index.text().documents().flatten().rev();
    symbols.take(1000 + index.text().symbol_count() / 50).for_each(|&s| _ = cursor.push(s));
}
