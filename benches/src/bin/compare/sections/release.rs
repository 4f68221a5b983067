//! The same source, built here and in release 0.1.0.

use std::process::Command;

use anyhow::Result;

use super::{GENOME, MAIN};
use crate::measure::{Contest, FOR_TARGETS};
use crate::page::Part;
use crate::results::Results;
use crate::setup::{Setup, trial};
use crate::table::{self, code, figure, ratio, row};
use crate::targets::Bound::AtLeast;
use crate::targets::Targets;

const NOW: &str = "endpos";
const THEN: &str = "Release 0.1.0";
const MATCHING: &str = "matching";
const ONLINE_CDAWG: &str = "online CDAWG";

fn contest_name(trial: &str, text: &str) -> String {
    format!("{trial}, {text}")
}

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let contest = |(name, text)| {
        let path = setup.corpus(text)?.path;
        let released = trial(name, || setup.released("released").map(Command::new), &path, &[]);
        let contenders = [setup.trial(name, &path, &[])?.named(NOW), released.named(THEN).peer()];
        Ok(Contest::new(&contest_name(name, text), FOR_TARGETS, contenders))
    };
    MAIN.map(|text| (MATCHING, text))
        .into_iter()
        .chain([(ONLINE_CDAWG, GENOME)])
        .map(contest)
        .collect()
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let of = |trial, text: &str| results.of(&contest_name(trial, text));
    let cells = |trial, text, column, label: &str| {
        let measured = of(trial, text);
        let costs = [THEN, NOW].map(|name| figure(&measured.cost(name, column)));
        let gain = ratio(&measured.ratio(THEN, NOW, column));
        row(code(text), row(label, costs.into_iter().chain([gain])))
    };
    let columns = ["`novelty`", "`matching_statistics`", "kept"];
    let matching =
        MAIN.iter().flat_map(|text| columns.map(|column| cells(MATCHING, text, column, column)));
    let rows = matching.chain([cells(ONLINE_CDAWG, GENOME, "build", "`OnlineCdawg`")]);
    let table = table::render(2, ["Text", "", THEN, "Now", "Gain"], rows);

    let mut targets = Targets::default();
    targets.add(
        "the array's match lengths: speed over the release's",
        AtLeast(2.0),
        &MAIN,
        |text| of(MATCHING, text).ratio(THEN, NOW, columns[0]),
    );
    targets.add("`OnlineCdawg` build: speed over the release's", AtLeast(3.0), &[GENOME], |text| {
        of(ONLINE_CDAWG, text).ratio(THEN, NOW, "build")
    });
    Ok(vec![
        Part::new("benchmarks/structures.md", "release", of(MATCHING, GENOME).caption() + &table),
        targets.part("release", results, &contest_name(MATCHING, GENOME)),
    ])
}
