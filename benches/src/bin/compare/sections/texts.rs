//! The first four structures on texts of other sizes and kinds.

use anyhow::Result;

use super::structures::CONTENDERS;
use super::{ENGLISH, ENGLISH_4M};
use crate::contenders::*;
use crate::measure::{Contest, FOR_TARGETS, USUAL};
use crate::page::Part;
use crate::plots::{self, Panel, point};
use crate::results::Results;
use crate::setup::Setup;
use crate::table::{self, code, figure, row, side_by_side};
use crate::targets::Bound::AtMost;
use crate::targets::Targets;

const PAGE: &str = "benchmarks/texts.md";
const SMALL: [&str; 2] = ["english.txt:100", "english.txt:10000"];
const MEDIUM: [&str; 2] = ["english.txt:100000", "english.txt:1000000"];
const LARGE: [&str; 3] = [ENGLISH_4M, ENGLISH, "english.txt"];
const OTHER: [&str; 2] = ["protein.fa", "saureus9.txt"];
const HARD: [&str; 5] = [
    "run:4000000",
    "abbc:4000000",
    "fibonacci:4000000",
    "de-bruijn:4000000",
    "tiny-documents:10000000",
];

const FEW: [&str; 6] = [ONLINE, AUTOMATON, CDAWG, TREE, ARRAY, LIBSAIS];
const SMALL_COLUMNS: [&str; 6] = ["build", "kept", "contains", "count", "batch", "cursor"];
const COLUMNS: [&str; 5] = ["build", "peak", "kept", "count", "batch"];

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let groups: [(&[&str], _, &[&str], &[&str]); 5] = [
        (&SMALL, USUAL, &CONTENDERS, &SMALL_COLUMNS),
        (&MEDIUM, USUAL, &FEW, &COLUMNS),
        (&HARD, FOR_TARGETS, &FEW, &COLUMNS),
        (&LARGE, FOR_TARGETS, &FEW, &COLUMNS),
        (&OTHER, USUAL, &FEW, &COLUMNS),
    ];
    let mut contests = Vec::new();
    for (texts, rounds, names, columns) in groups {
        for text in texts {
            let corpus = setup.corpus(text)?;
            let contenders = names.iter().map(|name| index(setup, name, &corpus, columns));
            contests.push(Contest::new(text, rounds, contenders));
        }
    }
    Ok(contests)
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let small = SMALL.map(|text| {
        let measured = results.of(text);
        let table = side_by_side(&CONTENDERS, measured, &SMALL_COLUMNS);
        format!("### `{text}`\n\n{}{table}", measured.caption())
    });
    let by_size = |(column, axis): (&str, _)| {
        let line = |&name: &&'static str| {
            let sizes = SMALL.iter().chain(&MEDIUM).chain(&LARGE).map(|text| results.of(text));
            let points = sizes
                .filter_map(|size| point(&size.cost(name, "symbols"), &size.cost(name, column)));
            (name, points.collect())
        };
        let series = FEW[1..].iter().map(line).collect();
        Panel { title: column.to_owned(), axes: ["symbols of English", axis], series }
    };
    let panels = [("build", "ns a symbol"), ("count", "ns a pattern")].map(by_size);
    let other = [by_text(results, &LARGE[2..]), by_text(results, &OTHER)];
    Ok(vec![
        Part::new(PAGE, "small", small.join("\n")),
        Part::new(PAGE, "other", other.join("\n")),
        Part::new(PAGE, "hard", by_text(results, &HARD)),
        targets(results).part("texts", results, ENGLISH),
        Part::plot("plots/size.svg", plots::draw(panels.into())?),
    ])
}

fn by_text(results: &Results, texts: &[&str]) -> String {
    let rows = texts.iter().flat_map(|text| {
        FEW.map(|name| {
            let cells = COLUMNS.map(|column| figure(&results.of(text).cost(name, column)));
            row(if name == FEW[0] { code(text) } else { String::new() }, row(name, cells))
        })
    });
    results.of(texts[0]).caption()
        + &table::render(2, ["Text", ""].into_iter().chain(COLUMNS), rows)
}

fn targets(results: &Results) -> Targets {
    let change = |from, to: &str, name, column| {
        results.of(to).cost(name, column) / results.of(from).cost(name, column)
    };
    let mut targets = Targets::default();
    for own in [ONLINE].into_iter().chain(FIRST_FOUR) {
        let name = short(own);
        let what = format!("{name} build: growth from 4 MB, over libsais's");
        targets.add(&what, AtMost(1.5), &LARGE[2..], |text| {
            change(ENGLISH_4M, text, own, "build") / change(ENGLISH_4M, text, LIBSAIS, "build")
        });
        let what = format!("{name} kept: growth from 4 MB");
        targets.add(&what, AtMost(1.1), &LARGE[2..], |text| change(ENGLISH_4M, text, own, "kept"));
        let what = format!("{name} build: over that of `{ENGLISH}`");
        targets.add(&what, AtMost(2.0), &HARD, |text| change(ENGLISH, text, own, "build"));
    }
    targets
}
