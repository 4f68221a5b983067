//! Runs one of endpos's contenders once, checks its answers, and prints a report for the runner.
//!
//! It can be run by hand, as under a profiler: `trial "endpos array" FILE build,count`.

mod analyses;
mod batches;
mod conversions;
mod dynamic;
mod giants;
mod open;
mod released;
mod structures;
mod windows;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use endpos_benches::clock::pool;
use endpos_benches::corpus::{self, AnyText, load_bytes};
use endpos_benches::report::{Report, Request};
use endpos_benches::trial::Trial;
use endpos_benches::with_text;

/// Runs a function on a corpus's bytes or 16-bit tokens, end to end.
macro_rules! on_symbols {
    ($run:path, $report:expr, $corpus:expr) => {
        match corpus::load($corpus)? {
            AnyText::U8(text) => $run($report, &Vec::from_iter(text.documents()).concat()),
            AnyText::U16(text) => $run($report, &Vec::from_iter(text.documents()).concat()),
            _ => bail!("expected bytes or tokens of 16 bits"),
        }
    };
}

fn main() -> Result<()> {
    let request = Request::from_arguments();
    if let Some(name) = request.contender.strip_prefix("endpos ") {
        let (name, threads) = name.strip_suffix(" ×2").map_or((name, 1), |name| (name, 2));
        return pool(threads)?.install(|| {
            with_text!(corpus::load(&request.corpus)?, |text| {
                Trial::run(&request, text, |trial, text| structures::run(name, trial, &text))
            })
        });
    }
    let Request { contender, corpus, paths, .. } = &request;
    let size = || corpus.parse::<usize>().context("expected a number of symbols");
    match (contender.as_str(), &paths[..]) {
        ("matching" | "online CDAWG", []) => released::main(),
        ("batches", [patterns]) => batches::run(Path::new(corpus), patterns),
        ("planted", [endpos, _]) => giants::planted::run(size()?, endpos)?.print(),
        ("shards", [endpos, folder]) => giants::shards::run(size()?, endpos, folder)?.print(),
        ("genome", [endpos, folder]) => giants::genome::run(size()?, endpos, folder)?.print(),
        _ => pool(1)?.install(|| on_one_thread(&request))?.print(),
    }
}

/// The trials that make a pool of their own where they use more.
fn on_one_thread(request: &Request) -> Result<Report> {
    let Request { contender, corpus, round, paths, .. } = request;
    let mut report = Report::default();
    let into = &mut report;
    match (contender.as_str(), &paths[..]) {
        ("conversions", []) => conversions::run(into, &load_bytes(corpus)?, *round),
        ("analyses", []) => analyses::run(into, &load_bytes(corpus)?),
        ("open", [folder]) => open::run(into, &load_bytes(corpus)?, *round, folder),
        ("automata", []) => on_symbols!(dynamic::operations::run, into, corpus),
        ("contrived", []) => dynamic::contrived::run(into),
        ("dictionary", []) => dynamic::dictionary::run(into, &std::fs::read(corpus)?, *round),
        ("windows", []) => on_symbols!(windows::operations::run, into, corpus),
        ("SlidingTree" | "SlidingCdawg", later) => {
            let files = [&[PathBuf::from(corpus)], later].concat();
            windows::stream::run(into, contender == "SlidingTree", &files)
        }
        _ => bail!("no trial `{contender}` takes {} paths", paths.len()),
    }?;
    Ok(report)
}
