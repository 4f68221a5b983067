//! Conversions and queries on one thread and on two, on an idle machine and on a busy one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::Result;
use endpos::prelude::*;
use endpos_benches::clock::{pool, timed_each};
use endpos_benches::report::Report;
use endpos_benches::rounds::turns;
use endpos_benches::workload::{Workload, checksum};
use rayon::ThreadPool;

use Structure::{Array, Automaton, Cdawg, Tree};

const CONVERSIONS: [(Structure, &[Structure]); 4] =
    [(Automaton, &[Cdawg]), (Cdawg, &[Tree, Array]), (Tree, &[Array]), (Array, &[Cdawg, Tree])];

struct Turns<'a> {
    report: &'a mut Report,
    round: usize,
    pools: [ThreadPool; 2],
    workload: &'a Workload<u8>,
}

impl Turns<'_> {
    /// Times a job of so many `units` on each pool, and checks the `answer` of each result.
    fn time<T: Send>(
        &mut self,
        job: &str,
        units: usize,
        work: impl Fn() -> T + Sync,
        (question, answer): (&str, impl Fn(&T) -> u64),
    ) {
        // The first run waits longest for new memory, so it is not timed.
        drop(self.pools[1].install(&work));
        for turn in turns(self.round, 2) {
            let (result, cost) = timed_each(units, || self.pools[turn].install(&work));
            self.report.cost(format!("×{}: {job}", turn + 1), cost);
            self.report.answer(question, answer(&result));
        }
    }

    fn build(&mut self, job: &str, text: &Text, work: impl Fn() -> Index + Sync) {
        let some = &self.workload.patterns[..2000];
        let counts = |index: &Index| checksum(index.count_many(some));
        self.time(job, text.symbol_count(), work, ("some counts", counts));
    }

    fn batch(&mut self, job: &str, index: &Index) {
        let patterns = &self.workload.patterns;
        let sum = |counts: &Vec<usize>| checksum(counts.iter().copied());
        self.time(job, patterns.len(), || index.count_many(patterns), ("many counts", sum));
    }
}

pub(crate) fn run(report: &mut Report, text: &Text, round: usize) -> Result<()> {
    let workload = &Workload::new(text, 300_000);
    let mut turns = Turns { report, round, pools: [pool(1)?, pool(2)?], workload };
    let new = |structure| Index::new(text, structure).expect("the text is within the limit");
    for (from, targets) in CONVERSIONS {
        let index = turns.pools[1].install(|| new(from));
        for &to in targets {
            turns.build(&format!("{from} to {to}"), text, || index.convert(to));
        }
    }
    let automaton = new(Automaton);
    turns.batch("`count_many`, automaton", &automaton);
    let novelty = || endpos::analysis::novelty(&automaton, [&workload.query]).ngrams(20).novel;
    turns.time("`novelty`, automaton", workload.query.len(), novelty, ("novelty", |&novel| novel));
    while_busy(|| {
        turns.build("`new`, automaton, busy", text, || new(Automaton));
        turns.batch("`count_many`, automaton, busy", &automaton);
    })
}

/// Runs `work` while a thread for each core spins.
fn while_busy(work: impl FnOnce()) -> Result<()> {
    static DONE: AtomicBool = AtomicBool::new(false);
    let spin = |_| {
        std::thread::spawn(|| {
            while !DONE.load(Relaxed) {
                std::hint::spin_loop()
            }
        })
    };
    let spinners: Vec<_> = (0..std::thread::available_parallelism()?.get()).map(spin).collect();
    work();
    DONE.store(true, Relaxed);
    spinners.into_iter().for_each(|spinner| _ = spinner.join());
    Ok(())
}
