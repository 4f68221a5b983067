//! Single runs on billions of generated symbols. They show what fits, and no ratio depends on them.

use std::path::Path;

use anyhow::Result;
use endpos_benches::rounds::Samples;

use crate::measure::Contest;
use crate::page::Part;
use crate::results::Results;
use crate::setup::Setup;
use crate::table::{self, count, figure, row};

/// The trial, its contest and its section have one name.
fn plan<'a>(setup: &'a Setup, name: &str, symbols: u64) -> Result<Vec<Contest<'a>>> {
    let symbols = setup.scaled(symbols.try_into()?).to_string();
    let paths = [setup.endpos()?, setup.scratch().join(name)];
    Ok(vec![Contest::new(name, 1, [setup.trial(name, Path::new(&symbols), &paths)?])])
}

fn costs<'a>(results: &'a Results, name: &'a str) -> impl Fn(&str) -> Samples + 'a {
    move |column| results.of(name).cost(name, column)
}

pub(super) fn plan_shards<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    plan(setup, "shards", 4100 << 20)
}

pub(super) fn render_shards(results: &Results) -> Result<Vec<Part>> {
    let cost = costs(results, "shards");
    let each = (cost("seconds") / cost("symbols")).map(|seconds| seconds * 1e9);
    let rows = [
        row(format!("Build {} arrays, s", count(&cost("shards"))), [figure(&cost("seconds"))]),
        row("The same, ns a symbol", [figure(&each)]),
        row("Its peak, MiB", [count(&cost("peak"))]),
        row("Open and count, s", [figure(&cost("--quiet"))]),
        row("The same with `--no-verify`, s", [figure(&cost("--no-verify"))]),
    ];
    let table = table::render(1, ["Step", "One run"], rows);
    Ok(vec![Part::new("benchmarks/jobs.md", "shards", table)])
}

pub(super) fn plan_genome<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    plan(setup, "genome", 4_400_000_000)
}

pub(super) fn render_genome(results: &Results) -> Result<Vec<Part>> {
    let cost = costs(results, "genome");
    let each = |column, factor: f64| figure(&(cost(column) / cost("symbols")).map(|x| x * factor));
    let build = [
        (
            "The build, on two threads",
            format!("{} s, or {} ns a base", count(&cost("seconds")), each("seconds", 1e9)),
        ),
        (
            "Its peak",
            format!(
                "{} MiB, or {} bytes a base",
                count(&cost("peak")),
                each("peak", f64::from(1 << 20))
            ),
        ),
        ("The index", format!("{} bytes a base", each("bytes", 1.0))),
    ];
    let queries = results.of("genome").columns("genome", "µs: ").into_iter();
    let queries = queries.map(|what| (what, figure(&cost(&format!("µs: {what}"))) + " µs"));
    let rows = build.into_iter().chain(queries).map(|(what, cell)| row(what, [cell]));
    let text = format!(
        "One run. Of the {} positions, {} are past 2³².\n\n{}",
        count(&cost("positions")),
        count(&cost("past 32 bits")),
        table::render(1, [count(&cost("symbols")) + " bases", String::new()], rows),
    );
    Ok(vec![Part::new("benchmarks/succinct.md", "genome", text)])
}

pub(super) fn plan_planted<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    plan(setup, "planted", 4_000_000_000)
}

pub(super) fn render_planted(results: &Results) -> Result<Vec<Part>> {
    let [copies, seconds, peak] = ["copies", "seconds", "peak"].map(costs(results, "planted"));
    let text = format!(
        "One run on two threads found the {} copies in {} s, with a peak of {} MiB.",
        count(&copies),
        figure(&seconds),
        count(&peak),
    );
    Ok(vec![Part::new("benchmarks/jobs.md", "planted", text)])
}
