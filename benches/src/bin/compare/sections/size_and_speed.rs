//! The one plot of size against speed.

use anyhow::Result;

use super::{ENGLISH, GENOME};
use crate::contenders::*;
use crate::measure::{Contest, FOR_TARGETS};
use crate::page::Part;
use crate::plots::{self, Panel, point};
use crate::results::Results;
use crate::setup::Setup;
use crate::table::{self, figure, row};

const TEXTS: [(&str, &str); 2] = [(GENOME, "DNA, 4.9 million bases"), (ENGLISH, "English, 10 MB")];
const CONTENDERS: [&str; 12] = [
    AUTOMATON,
    TREE,
    CDAWG,
    ARRAY,
    LIBSAIS,
    SUFFIX,
    GENEDEX,
    SUCCINCT,
    NO_LINKS,
    GENEDEX_CONDENSED,
    QUADFM,
    SDSL,
];
const COLUMNS: [&str; 2] = ["kept", "count of few"];

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let contest = |(text, _)| {
        let corpus = setup.corpus(text)?;
        let names = CONTENDERS.into_iter().filter(|&name| name != QUADFM || text == GENOME);
        Ok(Contest::new(text, FOR_TARGETS, names.map(|name| index(setup, name, &corpus, &COLUMNS))))
    };
    TEXTS.into_iter().map(contest).collect()
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let costs = |text, name| COLUMNS.map(|column| results.of(text).cost(name, column));
    let panel = |(text, title): (_, &str)| {
        let points = |name| {
            let [size, time] = costs(text, name);
            (name, Vec::from_iter(point(&size, &time)))
        };
        Panel {
            title: title.to_owned(),
            axes: ["size, bytes a symbol", "one count of 32 symbols, ns"],
            series: CONTENDERS.map(points).into(),
        }
    };
    let rows = CONTENDERS.map(|name| {
        row(name, TEXTS.iter().flat_map(|(text, _)| costs(text, name)).map(|cost| figure(&cost)))
    });
    let header = [
        "",
        "`ecoli.txt`, bytes a symbol",
        "count, ns",
        "`english-10m.txt`, bytes a symbol",
        "count, ns",
    ];
    let text = results.of(GENOME).caption() + &table::render(1, header, rows);
    Ok(vec![
        Part::new("benchmarks/structures.md", "size-and-speed", text),
        Part::plot("plots/size-and-speed.svg", plots::draw(TEXTS.map(panel).into())?),
    ])
}
