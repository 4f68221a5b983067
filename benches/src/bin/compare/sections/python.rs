//! The scripts of `benches/python`. Each prints a report, as any trial does.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use endpos_benches::report::Report;
use endpos_benches::rounds::Samples;

use super::{ENGLISH_4M, TOKENS, TOKENS_4M};
use crate::contenders::{ARRAY, AUTOMATON, GENERAL_SAM, SUCCINCT, is_ours};
use crate::measure::{Contender, Contest, FOR_TARGETS, USUAL};
use crate::page::Part;
use crate::results::Results;
use crate::setup::{OWN_LIMIT, Setup, given, report_of, trial};
use crate::table::{self, count, figure, median, number, ratio, row, side_by_side, with_unit};
use crate::targets::Bound::{AtLeast, AtMost, Within};
use crate::targets::Targets;

const TEXTS: [(&str, &str); 2] = [(ENGLISH_4M, "English"), (TOKENS_4M, "Tokens")];
const PACKAGES: [&str; 5] = [AUTOMATON, GENERAL_SAM, "rusty-dawg", ARRAY, "tokengrams"];
const PACKAGE_COLUMNS: [&str; 5] = [
    "Build, a symbol",
    "`in`, a call",
    "`count`, a call",
    "`count_many`, a pattern",
    "Match length, a symbol",
];
const INFINI_GRAM: &str = "infini-gram";
const SCORERS: [&str; 4] = [ARRAY, INFINI_GRAM, SUCCINCT, AUTOMATON];
const SHARDED: [&str; 2] = [ARRAY, AUTOMATON];
const DRAFTED: [&str; 3] = ["english.txt", "code.txt", "html.txt"];
const REPLAY: &str = "endpos and Arctic";

fn script<'a>(
    setup: &'a Setup,
    file: &'static str,
    name: &str,
    corpus: &Path,
    paths: &[PathBuf],
) -> Contender<'a> {
    let contender = trial(name, || Ok(setup.python(file)), corpus, paths);
    if is_ours(name) { contender } else { contender.peer() }
}

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let rust = [setup.trial_program()?];
    let mut contests = Vec::new();
    for (text, _) in TEXTS {
        let path = setup.corpus(text)?.path;
        let batches = SHARDED.map(|name| script(setup, "batches.py", name, &path, &rust));
        contests.push(Contest::new(&format!("batches, {text}"), USUAL, batches));
        let packages = PACKAGES.map(|name| script(setup, "peers.py", name, &path, &[]));
        contests.push(Contest::new(text, USUAL, packages));
    }
    Ok(contests)
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let mut header = vec!["Call, given as".to_owned()];
    let mut columns = Vec::new();
    let mut calls = Vec::new();
    for (text, heading) in TEXTS {
        let measured = results.of(&format!("batches, {text}"));
        for name in [AUTOMATON, ARRAY] {
            header.push(name.replace("endpos", &format!("{heading},")));
            columns.push((measured, name));
        }
        calls.extend(measured.columns(ARRAY, "Python: "));
    }
    calls.sort_unstable();
    calls.dedup();
    let rows = calls.into_iter().map(|call| {
        let cells = columns.iter().map(|(measured, name)| {
            let cost = |side| measured.cost(name, &format!("{side}: {call}"));
            figure(&(cost("Python") / cost("Rust")))
        });
        row(call, cells)
    });
    let batches = columns[0].0.caption() + &table::render(1, header, rows);
    let packages = TEXTS.map(|(text, heading)| {
        let table = side_by_side(&PACKAGES, results.of(text), &PACKAGE_COLUMNS);
        format!("**{heading}.** {}{table}", results.of(text).caption())
    });
    let lead = "Another package's cell also gives its ratio to the endpos row above it.\n\n";
    Ok(vec![
        Part::new("python.md", "batches", batches),
        Part::new("python.md", "packages", lead.to_owned() + &packages.join("\n")),
    ])
}

pub(super) fn plan_scores<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let path = setup.corpus(TOKENS)?.path;
    let contenders = SCORERS.map(|name| script(setup, "unbounded_ngrams.py", name, &path, &[]));
    Ok(vec![Contest::new(TOKENS, FOR_TARGETS, contenders)])
}

pub(super) fn render_scores(results: &Results) -> Result<Vec<Part>> {
    let measured = results.of(TOKENS);
    let speed = |name| measured.ratio(INFINI_GRAM, name, "score");
    let ours = [ARRAY, AUTOMATON, SUCCINCT];
    let rows = [INFINI_GRAM].into_iter().chain(ours).map(|name| {
        let columns = [("bytes", ""), ("build", " s"), ("count", " µs"), ("score", " µs")];
        let cells = columns.map(|(column, unit)| with_unit(&measured.cost(name, column), unit));
        row(
            name,
            cells.into_iter().chain([if is_ours(name) {
                ratio(&speed(name))
            } else {
                String::new()
            }]),
        )
    });
    let header =
        ["Index", "Bytes a token", "Build", "A count of 32", "Scoring a token", "Its speed"];
    let [equal, smaller, shorter] =
        ["equal", "smaller", "shorter"].map(|kind| count(&measured.cost(INFINI_GRAM, kind)));
    let text = format!(
        "{}{}\nOf the scores that both give, {equal} are equal, {smaller} have a smaller total, and \
         {shorter} back off from a context that\nonly ends documents.",
        measured.caption(),
        table::render(1, header, rows),
    );
    let mut targets = Targets::default();
    for name in ours {
        targets.compare(results, [name, "score", INFINI_GRAM], AtLeast(100.0), &[TOKENS]);
    }
    Ok(vec![
        Part::new("benchmarks/jobs.md", INFINI_GRAM, text),
        targets.part(INFINI_GRAM, results, TOKENS),
    ])
}

pub(super) fn plan_cluster<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let path = setup.corpus(TOKENS)?.path;
    let contenders = SHARDED.map(|name| script(setup, "cluster.py", name, &path, &[]));
    Ok(vec![Contest::new(TOKENS, USUAL, contenders)])
}

pub(super) fn render_cluster(results: &Results) -> Result<Vec<Part>> {
    const CORPUS: f64 = 1e11;
    const SHARD: f64 = (1 << 28) as f64;
    // Each row's unit, and what turns it into that of the product for the whole corpus.
    let million_queries = 1e6 * (CORPUS / SHARD).ceil() / 60e9;
    let rows = [
        ("Files, for each token", "disk", " bytes", CORPUS / 1e12, " TB"),
        ("A build's peak, for each token", "peak", " bytes", SHARD / 1e9, " GB for each task"),
        ("Building, for each token", "build", " ns", CORPUS / 3600e9, " core-hours"),
        ("A second run, for each token", "again", " ns", CORPUS / 3600e9, " core-hours"),
        (
            "Counting a 13-gram, in each shard",
            "count",
            " ns",
            million_queries,
            " core-minutes for a million",
        ),
        (
            "Matching a token, in each shard",
            "match",
            " ns",
            million_queries,
            " core-minutes for a million",
        ),
    ];
    let measured = results.of(TOKENS);
    let rows = rows.map(|(what, column, unit, factor, total_unit)| {
        let costs = SHARDED.map(|name| measured.cost(name, column));
        let totals = costs.iter().map(|cost| median(&cost.map(|each| each * factor)) + total_unit);
        row(what, costs.iter().map(|cost| with_unit(cost, unit)).chain(totals))
    });
    let array = |column| measured.cost(ARRAY, column).median().unwrap_or(f64::NAN);
    let seconds = array("build") * CORPUS / 1e9 / 192.0;
    let text = format!(
        "{}{}\nA call with one pattern takes {}. The 192 cores of the SLURM example would build the \
         arrays in\nabout {seconds:.0} seconds, if the storage could take {} GB a second; so expect \
         the storage to set the time.",
        measured.caption(),
        table::render(1, ["", "Array", "Automaton", "10¹¹ tokens in arrays", "In automata"], rows),
        with_unit(&measured.cost(ARRAY, "call"), " ms"),
        number(array("disk") * CORPUS / 1e9 / seconds),
    );
    Ok(vec![Part::new("distributed.md", "cluster", text)])
}

/// The replay holds its own rounds, since a cache must live through all of them.
pub(super) fn plan_drafting<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let tokenizer = given(&setup.cli.paths.tokenizer, "--tokenizer")?;
    let files =
        DRAFTED.into_iter().map(|name| setup.whole_corpus(name)).collect::<Result<Vec<_>>>()?;
    let replay = Contender::new(REPLAY, move |_| {
        let mut python = setup.python("drafting.py");
        python.args(&files).arg("--report").arg("--tokenizer").arg(tokenizer);
        if setup.cli.smoke {
            python.args(["--requests", "250", "--cached", "100"]);
        }
        report_of(&mut python, OWN_LIMIT)
    });
    // The script leaves Arctic out if it cannot be imported.
    let arctic = Contender::new("Arctic", |_| {
        let mut python = Command::new(&setup.cli.paths.python);
        let status = python.args(["-c", "import arctic_inference.suffix_decoding"]).status()?;
        ensure!(status.success(), "it cannot be imported");
        Ok(Report::default())
    });
    Ok(vec![Contest::new("drafting", 1, [arctic.peer(), replay])])
}

pub(super) fn render_drafting(results: &Results) -> Result<Vec<Part>> {
    let measured = results.of("drafting");
    let cost = |text: &str, cache, what| measured.cost(REPLAY, &format!("{text}, {cache}: {what}"));
    let mut targets = Targets::default();
    targets.add("the longest call", Within(5.0, " ms"), &DRAFTED, |text| {
        cost(text, "endpos", "worst")
    });
    let what = "a draft: speed over Arctic's, in each turn with full caches";
    targets.add(what, AtLeast(3.0), &DRAFTED, |text| {
        let prefix = format!("{text}, Arctic: turn ");
        let turns = measured.columns(REPLAY, &prefix).into_iter();
        Samples::from_iter(
            turns.map(|turn| measured.cost(REPLAY, &format!("{prefix}{turn}")).median()),
        )
    });
    targets.add("accepted tokens: over Arctic's", AtLeast(1.0), &DRAFTED, |text| {
        cost(text, "endpos", "accepted") / cost(text, "Arctic", "accepted")
    });
    targets.add("memory: over Arctic's", AtMost(1.0), &DRAFTED[..2], |text| {
        cost(text, "endpos", "peak") / cost(text, "Arctic", "peak")
    });
    let table = measured.report(REPLAY).map(|report| report.table.clone()).unwrap_or_default();
    Ok(vec![
        Part::new("drafting.md", "drafting", measured.caption() + &table),
        targets.part("drafting", results, "drafting"),
    ])
}
