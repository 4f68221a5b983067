//! Who takes part. The peers' code is in `benches/peers`.

use anyhow::{Result, bail};
use endpos::prelude::*;
use endpos_benches::trial::Trial;

pub(crate) struct Contender {
    pub(crate) name: &'static str,
    /// The contender of endpos that a peer's costs are divided by.
    pub(crate) rival: Option<&'static str>,
    /// Enough bytes for each symbol, to skip a run that cannot fit.
    pub(crate) rough_bytes: u64,
}

impl Contender {
    pub(crate) fn is_peer(&self) -> bool {
        self.rival.is_some()
    }
}

const fn ours(name: &'static str) -> Contender {
    Contender { name, rival: None, rough_bytes: 70 }
}

const fn peer(name: &'static str, rival: &'static str, rough_bytes: u64) -> Contender {
    Contender { name, rival: Some(rival), rough_bytes }
}

pub(crate) const CONTENDERS: &[Contender] = &[
    ours("endpos online"),
    peer("general-sam btree", "endpos online", 400),
    peer("general-sam hash", "endpos online", 400),
    Contender { rough_bytes: 150, ..ours("endpos dynamic") },
    ours("endpos automaton"),
    peer("rusty-dawg dawg", "endpos automaton", 100),
    ours("endpos cdawg"),
    peer("rusty-dawg cdawg", "endpos cdawg", 100),
    ours("endpos tree"),
    peer("suffix_tree", "endpos tree", 300),
    ours("endpos array"),
    peer("libsais", "endpos array", 20),
    peer("suffix table", "endpos array", 20),
    peer("genedex", "endpos array", 20),
];

pub(crate) fn run<S: Symbol>(name: &str, trial: &mut Trial<S>, text: Text<S>) -> Result<()> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    one_thread.install(|| match name {
        "endpos online" => online(trial, &text),
        "endpos dynamic" => dynamic(trial, &text),
        "endpos automaton" => {
            let automaton = index(trial, || SuffixAutomaton::new(text))?;
            trial.answer("states", automaton.state_count() as u64);
            Ok(())
        }
        "endpos cdawg" => index(trial, || Cdawg::new(text)).map(drop),
        "endpos tree" => index(trial, || SuffixTree::new(text)).map(drop),
        "endpos array" => index(trial, || SuffixArray::new(text)).map(drop),
        _ => bail!("no contender `{name}`"),
    })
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
        let mut automaton = endpos_dynamic::DynamicAutomaton::new();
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
    build: impl FnOnce() -> Result<I, endpos::Error>,
) -> Result<&'a I> {
    let index = trial.build(build).as_ref().map_err(Clone::clone)?;
    trial.kept(index.memory_usage().total());
    trial.answer("distinct substrings", index.distinct_substrings());
    trial.count(|pattern| index.count(pattern));
    trial.count_many("batch", |patterns| index.count_many(patterns));
    let two_threads = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    trial.count_many("batch ×2", |patterns| two_threads.install(|| index.count_many(patterns)));
    // A match that breaks makes the tree and the array build a table, which is not the cursor's cost.
    let mut cursor = index.cursor();
    index.text().documents().flatten().rev().take(1000).for_each(|&symbol| _ = cursor.push(symbol));
    cursor.reset();
    trial.cursor(|symbol| cursor.push(symbol));
    Ok(index)
}
