//! Two threads against one.

use anyhow::Result;
use endpos_benches::rounds::Samples;

use super::{ENGLISH, GENOME, MAIN};
use crate::contenders::{FIRST_FOUR, SUCCINCT, on_two, short};
use crate::measure::{Contest, USUAL};
use crate::page::Part;
use crate::results::Results;
use crate::setup::Setup;
use crate::table::{self, code, median, ratio, row, with_unit};

const TEXTS: [&str; 2] = [GENOME, ENGLISH];
const TRIAL: &str = "conversions";

/// The cost on two threads, and the gain over one.
fn gain(one: Samples, two: Samples) -> String {
    format!("{} · {}", median(&two), ratio(&(one / two)))
}

/// The table of builds, from the results of the section `structures`.
pub(super) fn builds(results: &Results) -> String {
    let mut rows = Vec::new();
    for name in FIRST_FOUR.into_iter().chain([SUCCINCT]) {
        let on_two = |text, column| results.of(text).cost(&on_two(name), column);
        let gains =
            MAIN.map(|text| gain(results.of(text).cost(name, "build"), on_two(text, "build")));
        // With serial work s and parallel work p, the CPU time is s + p and the wall time s + p/2.
        let serial = MAIN.map(|text| {
            let share = (on_two(text, "build") / on_two(text, "cpu")).map(|part| 2.0 * part - 1.0);
            with_unit(&share.map(|share| 100.0 * share.clamp(0.0, 1.0)), "%")
        });
        rows.extend([row(format!("`new`, {}", short(name)), gains), row("serial", serial)]);
    }
    results.of(GENOME).caption() + &table::render(1, row("", MAIN.map(code)), rows)
}

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let contest =
        |text| Ok(Contest::new(text, USUAL, [setup.trial(TRIAL, &setup.corpus(text)?.path, &[])?]));
    TEXTS.into_iter().map(contest).collect()
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let first = results.of(GENOME);
    let rows = first.columns(TRIAL, "×1: ").into_iter().map(|job| {
        let cost = |text, threads| results.of(text).cost(TRIAL, &format!("×{threads}: {job}"));
        row(job, TEXTS.map(|text| gain(cost(text, 1), cost(text, 2))))
    });
    let table = table::render(1, row("", TEXTS.map(code)), rows);
    Ok(vec![Part::new("benchmarks/structures.md", "conversions", first.caption() + &table)])
}
