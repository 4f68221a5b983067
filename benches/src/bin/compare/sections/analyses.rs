//! Each analysis as a multiple of the build of the index that it asks.

use anyhow::Result;

use super::ENGLISH;
use crate::measure::{Contest, USUAL};
use crate::page::Part;
use crate::results::Results;
use crate::setup::Setup;
use crate::table::{self, code, figure, row, with_unit};

const TEXTS: [&str; 2] = [ENGLISH, "saureus9.fa"];
const TRIAL: &str = "analyses";

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let contest =
        |text| Ok(Contest::new(text, USUAL, [setup.trial(TRIAL, &setup.corpus(text)?.path, &[])?]));
    TEXTS.into_iter().map(contest).collect()
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let first = results.of(TEXTS[0]);
    let mut rows = Vec::new();
    for structure in ["array", "automaton"] {
        let cost = |text, what| results.of(text).cost(TRIAL, &format!("{structure}: {what}"));
        let builds = TEXTS.map(|text| with_unit(&cost(text, "build"), " s"));
        rows.push(row(format!("**build the {structure}**"), builds));
        for question in first.columns(TRIAL, &format!("{structure}: ")).into_iter().skip(1) {
            rows.push(row(
                question,
                TEXTS.map(|text| figure(&(cost(text, question) / cost(text, "build")))),
            ));
        }
    }
    let table = table::render(1, row("Question", TEXTS.map(code)), rows);
    Ok(vec![Part::new("benchmarks/structures.md", "analyses", first.caption() + &table)])
}
