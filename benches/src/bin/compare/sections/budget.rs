//! Succinct automata that are built under a budget, beside libsais.

use std::cell::OnceCell;
use std::rc::Rc;

use anyhow::{Result, ensure};
use endpos::FileInfo;
use endpos::shards::Manifest;
use endpos_benches::call::Call;
use endpos_benches::report::Report;

use super::{GENOME, TOKENS};
use crate::contenders::{LIBSAIS, index};
use crate::measure::{Contender, Contest, FOR_TARGETS};
use crate::page::Part;
use crate::results::Results;
use crate::setup::Setup;
use crate::table::{self, code, figure, ratio, row};
use crate::targets::Bound::{self, AtLeast, AtMost};
use crate::targets::Targets;

/// Each text, with its budget in bytes a symbol, and its targets for the peak and for the time.
const TEXTS: [(&str, usize, f64, f64); 6] = [
    (GENOME, 4, 4.0, 2.5),
    ("saureus9.txt", 3, 4.0, 4.0),
    ("english.txt", 4, 4.0, 2.5),
    ("code.txt:25000000", 5, 4.0, 2.5),
    ("html.txt:25000000", 5, 4.0, 4.0),
    (TOKENS, 7, 6.0, 2.5),
];
const ONE: &str = "endpos, one thread";
const TWO: &str = "endpos, two threads";
/// A budget that holds the fixed costs of a build, for the short texts of `--smoke`.
const LEAST_BUDGET: usize = 16 << 20;

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let endpos = setup.endpos()?;
    let output = setup.scratch().join("shards");
    let whole = setup.scratch().join("whole");
    let mut contests = Vec::new();
    for (text, bytes, ..) in TEXTS {
        let corpus = setup.corpus(text)?;
        let symbols = corpus.symbols as f64;
        let call = |flags: &str, output: &_| {
            let words = format!("index {{}} --structure succinct {flags} -o {{}}");
            Call::new(&endpos, &words, &[&corpus.path, output])
        };
        let checksum = Rc::new(OnceCell::new());
        let ours = |name, threads| {
            let budget = (bytes * corpus.symbols).max(LEAST_BUDGET);
            let in_pieces = call(&format!("--threads {threads} --max-memory {budget}"), &output);
            let in_one = call("-q", &whole);
            let [output, whole] = [&output, &whole].map(Clone::clone);
            let checksum = Rc::clone(&checksum);
            Contender::new(name, move |_| {
                if checksum.get().is_none() {
                    in_one.run()?;
                    _ = checksum.set(FileInfo::read(&whole)?.checksum());
                    std::fs::remove_file(&whole)?;
                }
                let run = in_pieces.run()?;
                let manifest = Manifest::read(&output)?;
                let found =
                    manifest.files().map(|file| Ok(FileInfo::read(output.join(file))?.checksum()));
                let found = found.collect::<Result<Vec<_>>>()?;
                std::fs::remove_dir_all(&output)?;
                ensure!(
                    found.iter().eq(checksum.get()),
                    "the file differs from that without a budget"
                );
                let mut report = Report::default();
                report.cost("build", run.seconds * 1e9 / symbols);
                report.cost("peak", run.peak_mib * f64::from(1 << 20) / symbols);
                Ok(report)
            })
        };
        let contenders = [index(setup, LIBSAIS, &corpus, &["build"]), ours(ONE, 1), ours(TWO, 2)];
        contests.push(Contest::new(text, FOR_TARGETS, contenders));
    }
    Ok(contests)
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    // Two threads take a little more memory than one.
    let peak = |text: &str| results.of(text).cost(TWO, "peak");
    let time = |text: &str| results.of(text).ratio(ONE, LIBSAIS, "build");
    let gain = |text: &str| results.of(text).ratio(ONE, TWO, "build");
    let rows = TEXTS.map(|(text, budget, ..)| {
        let build = figure(&results.of(text).cost(ONE, "build"));
        let cells = [
            budget.to_string(),
            figure(&peak(text)),
            build,
            ratio(&time(text)),
            ratio(&gain(text)),
        ];
        row(code(text), cells)
    });
    let header = [
        "Text",
        "Budget",
        "Peak on two threads",
        "One thread",
        "Over libsais",
        "Two threads over one",
    ];
    let table = results.of(GENOME).caption() + &table::render(1, header, rows);

    let mut targets = Targets::default();
    for (text, _, most, _) in TEXTS {
        targets.add("peak", Bound::bytes(most), &[text], peak);
    }
    for (text, _, _, most) in TEXTS {
        targets.add("time over libsais's", AtMost(most), &[text], time);
    }
    targets.add("two threads over one", AtLeast(1.7), &TEXTS.map(|(text, ..)| text), gain);
    Ok(vec![
        Part::new("benchmarks/succinct.md", "budget", table),
        targets.part("budget", results, GENOME),
    ])
}
