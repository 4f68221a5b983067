//! `endpos duplicates` in a budget of a quarter of the text, beside the release's array.

use std::path::Path;

use anyhow::Result;
use endpos::Options;
use endpos::analysis::{Copies, DuplicateFinder};
use endpos_benches::call::Call;
use endpos_benches::report::Report;
use endpos_benches::workload::digest;

use crate::measure::{Contender, Contest, FOR_TARGETS};
use crate::page::Part;
use crate::results::Results;
use crate::setup::Setup;
use crate::table::{self, code, figure, process, ratio, row};
use crate::targets::Bound::{self, AtLeast};
use crate::targets::Targets;

/// The least and the most repetitive of the large texts.
const TEXTS: [&str; 2] = ["english.txt", "html.txt"];
/// Each least length of a repeat, with its target.
const LENGTHS: [(usize, f64); 2] = [(100, 3.0), (500, 5.0)];
const ARRAY: &str = "Release 0.1.0";
const ONE: &str = "endpos, one thread";
const TWO: &str = "endpos, two threads";
const SCRATCH: &str = "endpos, for its scratch";

fn contest_name(text: &str, len: usize) -> String {
    format!("{text}, {len}")
}

fn run(program: &Path, len: usize, flags: &str, text: &Path) -> Result<Report> {
    let words = format!("duplicates {{}} --format raw --min-length {len} {flags}");
    let run = Call::new(program, &words, &[text]).run()?;
    let mut report = run.report();
    report.answer("the rows' digest", digest(&run.output));
    Ok(report)
}

fn scratch(text: &Path, len: usize, budget: usize) -> Result<Report> {
    let text = std::fs::read(text)?;
    let mut finder = DuplicateFinder::new(len, Copies::All, &Options::new().memory_budget(budget));
    finder.extend_from_slice(&text)?;
    let mut report = Report::default();
    report.cost("scratch", finder.finish()?.scratch_bytes() as f64 / text.len() as f64);
    Ok(report)
}

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let endpos = setup.endpos()?;
    let mut contests = Vec::new();
    for text in TEXTS {
        let corpus = setup.corpus(text)?;
        let budget = corpus.symbols / 4;
        for (len, _) in LENGTHS {
            let ours = |name, threads| {
                let path = corpus.path.clone();
                let endpos = endpos.clone();
                let flags = format!("--threads {threads} --max-memory {budget}");
                Contender::new(name, move |_| run(&endpos, len, &flags, &path))
            };
            let path = corpus.path.clone();
            let array = move |_| run(&setup.released("endpos")?, len, "--threads 1", &path);
            let path = corpus.path.clone();
            let contenders = [
                Contender::new(ARRAY, array).peer(),
                ours(ONE, 1),
                ours(TWO, 2),
                Contender::new(SCRATCH, move |_| scratch(&path, len, budget)).once(),
            ];
            contests.push(Contest::new(&contest_name(text, len), FOR_TARGETS, contenders));
        }
    }
    Ok(contests)
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let mut rows = Vec::new();
    let mut targets = Targets::default();
    for (len, least) in LENGTHS {
        let of = |text: &str| results.of(&contest_name(text, len));
        let speed = |text: &str| of(text).ratio(ARRAY, ONE, "seconds");
        let gain = |text: &str| of(text).ratio(ONE, TWO, "seconds");
        let scratch = |text: &str| of(text).cost(SCRATCH, "scratch");
        rows.extend(TEXTS.map(|text| {
            let times = [ARRAY, ONE].map(|name| process(of(text), name));
            let others = [ratio(&speed(text)), ratio(&gain(text)), figure(&scratch(text))];
            row(code(text), row(len.to_string(), times.into_iter().chain(others)))
        }));
        let what = |what| format!("length {len}: {what}");
        targets.add(&what("speed over the release's"), AtLeast(least), &TEXTS, speed);
        targets.add(&what("two threads over one"), AtLeast(1.7), &TEXTS, gain);
        targets.add(&what("scratch"), Bound::bytes(2.0), &TEXTS, scratch);
    }
    let first = contest_name(TEXTS[0], LENGTHS[0].0);
    let header = [
        "Text",
        "Length",
        "In an array",
        "One thread",
        "Its speed",
        "Two threads over one",
        "Scratch",
    ];
    let table = results.of(&first).caption() + &table::render(1, header, rows);
    Ok(vec![
        Part::new("benchmarks/jobs.md", "duplicates", table),
        targets.part("duplicates", results, &first),
    ])
}
