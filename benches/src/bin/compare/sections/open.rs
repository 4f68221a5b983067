//! Saving an index, and each way to open it.

use anyhow::Result;

use crate::measure::{Contest, USUAL};
use crate::page::Part;
use crate::results::Results;
use crate::setup::Setup;
use crate::table::{self, figure, row, with_unit};

/// Its array takes 1 GB.
const TEXT: &str = "dna:107000000";
const TRIAL: &str = "open";
const COLUMNS: [(&str, &str); 4] = [
    ("cached, 1 thread", " ms"),
    ("cached, 2 threads", " ms"),
    ("from disk", " ms"),
    ("later counts", " ns"),
];

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let trial = setup.trial(TRIAL, &setup.corpus(TEXT)?.path, &[setup.scratch()])?;
    Ok(vec![Contest::new(TEXT, USUAL, [trial])])
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let measured = results.of(TEXT);
    let cell = |column: &str, unit| with_unit(&measured.cost(TRIAL, column), unit);
    let rows = measured
        .columns(TRIAL, "later counts: ")
        .into_iter()
        .map(|way| row(way, COLUMNS.map(|(column, unit)| cell(&format!("{column}: {way}"), unit))));
    let text = format!(
        "{}{}\nThe file has {} GB. A count takes {} on the index as built. On one thread, building \
         it takes {},\nsaving it {} and `verify` {}.",
        measured.caption(),
        table::render(1, row("", COLUMNS.map(|(column, _)| column.to_owned())), rows),
        figure(&measured.cost(TRIAL, "bytes").map(|bytes| bytes / 1e9)),
        cell("count", " ns"),
        cell("build", " s"),
        cell("save", " s"),
        cell("verify", " s"),
    );
    Ok(vec![Part::new("index-files.md", "open", text)])
}
