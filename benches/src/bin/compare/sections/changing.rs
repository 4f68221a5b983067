//! The indexes of text that changes: open documents, dictionaries, tries and windows.

use std::path::Path;

use anyhow::{Context, Result};
use endpos_benches::call::Call;
use endpos_benches::report::Report;
use endpos_benches::rounds::Samples;

use super::{ENGLISH, TOKENS};
use crate::measure::{Contender, Contest, USUAL};
use crate::page::Part;
use crate::results::{Measured, Results};
use crate::setup::Setup;
use crate::table::{self, figure, median, ratio, row};

/// Each corpus or generator, with its heading.
const TEXTS: [(&str, &str); 4] =
    [(ENGLISH, "English"), (TOKENS, "Tokens"), ("run", "`aaa…`"), ("fibonacci", "Fibonacci")];
/// The two contenders on a text are the same trial on its start and on ten times as much.
const LENGTHS: [(&str, usize); 2] = [("short", 100_000), ("long", 1_000_000)];
const REPLAY_COLUMNS: [&str; 4] =
    ["Accepted a step", "µs a step", "Of which drafting", "Longest eviction, ms"];

fn growth_contests<'a>(setup: &'a Setup, trial: &str) -> Result<Vec<Contest<'a>>> {
    let contest = |(text, _)| {
        let contender = |(name, len)| {
            Ok(setup.trial(trial, &setup.corpus(&format!("{text}:{len}"))?.path, &[])?.named(name))
        };
        Ok(Contest::new(
            text,
            USUAL,
            LENGTHS.into_iter().map(contender).collect::<Result<Vec<_>>>()?,
        ))
    };
    TEXTS.into_iter().map(contest).collect()
}

/// A row for each operation that has a cost in a unit. `cell` gets an operation and its results.
fn by_operation(results: &Results, unit: &str, cell: impl Fn(&str, &Measured) -> String) -> String {
    let operations = results.of(ENGLISH).columns("long", &format!("{unit}: "));
    let rows = operations
        .into_iter()
        .map(|operation| row(operation, TEXTS.map(|(text, _)| cell(operation, results.of(text)))));
    table::render(1, row("", TEXTS.map(|(_, heading)| heading.to_owned())), rows)
}

fn costs(measured: &Measured, unit: &str, operation: &str) -> [Samples; 2] {
    LENGTHS.map(|(name, _)| measured.cost(name, &format!("{unit}: {operation}")))
}

/// The costs that noise does not move.
fn exact(results: &Results, unit: &str) -> String {
    by_operation(results, unit, |operation, measured| {
        costs(measured, unit, operation).map(|cost| median(&cost)).join(" → ")
    })
}

fn times(results: &Results) -> String {
    let table = by_operation(results, "ns", |operation, measured| {
        let [short, long] = costs(measured, "ns", operation);
        format!("{} → {} · {}", median(&short), median(&long), ratio(&(long.clone() / short)))
    });
    let [short, long] = LENGTHS.map(|(_, len)| table::number(len as f64));
    let caption = results.of(ENGLISH).caption();
    format!("Each cell is the ns at {short} symbols → at {long}, and their ratio. {caption}{table}")
}

pub(super) fn plan_automata<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let mut contests = growth_contests(setup, "automata")?;
    let english = setup.corpus("english.txt")?.path;
    let tokens = setup.corpus(TOKENS)?.path;
    let replay = Call::new(setup.replay_program()?, "{}", &[&tokens]);
    contests.extend([
        Contest::new("contrived", 1, [setup.trial("contrived", Path::new("-"), &[])?]),
        Contest::new("dictionary", USUAL, [setup.trial("dictionary", &english, &[])?]),
        Contest::new("replay", USUAL, [Contender::new("replay", move |_| read_replay(&replay))]),
    ]);
    Ok(contests)
}

/// The example prints a Markdown table.
fn read_replay(replay: &Call) -> Result<Report> {
    let mut report = Report::default();
    for line in replay.run()?.output.lines().skip(2) {
        let mut cells = line.split('|').skip(1).map(str::trim);
        let strategy = cells.next().context("a row is empty")?;
        for (column, cell) in REPLAY_COLUMNS.into_iter().zip(cells) {
            report.cost(format!("{column}: {strategy}"), cell.parse()?);
        }
    }
    Ok(report)
}

pub(super) fn render_automata(results: &Results) -> Result<Vec<Part>> {
    let growth = format!(
        "{}\nThe bytes a symbol or node, after the build:\n\n{}",
        times(results),
        exact(results, "bytes")
    );
    let steps = by_operation(results, "transitions", |operation, measured| {
        let [transitions, tour] =
            ["transitions", "tour"].map(|unit| costs(measured, unit, operation));
        let tenths = |cost: &Samples| format!("{:.1}", cost.median().unwrap_or(f64::NAN));
        [0, 1]
            .map(|len| format!("{} + {}", tenths(&transitions[len]), tenths(&tour[len])))
            .join(" → ")
    });

    let measured = results.of("contrived");
    let rows = measured.columns("contrived", "transitions: ").into_iter().map(|input| {
        row(input, [figure(&measured.cost("contrived", &format!("transitions: {input}")))])
    });
    let contrived = table::render(1, ["Input", "Transitions added or redirected"], rows);

    let measured = results.of("replay");
    let rows = measured.columns("replay", "µs a step: ").into_iter().map(|strategy| {
        let cell = |column| figure(&measured.cost("replay", &format!("{column}: {strategy}")));
        row(table::code(strategy), REPLAY_COLUMNS.map(cell))
    });
    let replay = measured.caption()
        + &table::render(1, ["Strategy"].into_iter().chain(REPLAY_COLUMNS), rows);

    let parts = [
        ("growth", growth),
        ("steps", steps),
        ("contrived", contrived),
        ("replay", replay),
        ("dictionary", dictionary(results.of("dictionary"))),
    ];
    Ok(parts.map(|(marker, text)| Part::new("dynamic.md", marker, text)).into())
}

fn dictionary(measured: &Measured) -> String {
    let rows = [100, 1_000, 100_000].map(|words| {
        let cells = [100, 10_000, 1_000_000, 10_000_000].map(|search| {
            let cost = |name| measured.cost("dictionary", &format!("{name}: {words} {search}"));
            let ours = cost("Dictionary");
            let theirs = Samples::with_least_median([cost("default"), cost("NFA")]);
            format!("{} / {} · {}", median(&ours), median(&theirs), ratio(&(theirs.clone() / ours)))
        });
        row(table::number(f64::from(words)), cells)
    });
    let table = table::render(0, ["Words", "Search of 100 B", "10 kB", "1 MB", "10 MB"], rows);
    format!("The ratio is above 1 where `Dictionary` is faster. {}{table}", measured.caption())
}

pub(super) fn plan_windows<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let mut contests = growth_contests(setup, "windows")?;
    let english = setup.corpus("english.txt:20000000")?.path;
    let code = [setup.corpus("code.txt:40000000")?.path];
    let streams = ["SlidingTree", "SlidingCdawg"].map(|name| setup.trial(name, &english, &code));
    contests.push(Contest::new("stream", 1, streams.into_iter().collect::<Result<Vec<_>>>()?));
    Ok(contests)
}

pub(super) fn render_windows(results: &Results) -> Result<Vec<Part>> {
    let measured = results.of("stream");
    let places = measured.columns("SlidingTree", "after: ");
    let rows = ["SlidingTree", "SlidingCdawg"].map(|name| {
        let columns =
            places.iter().map(|place| format!("after: {place}")).chain(["process".into()]);
        row(table::code(name), columns.map(|column| figure(&measured.cost(name, &column))))
    });
    let header = ["After MB"].iter().chain(&places).chain(&["Process"]).copied();
    let stream = "The stream is 20 MB of English, and then 40 MB of code.\n\n".to_owned()
        + &table::render(1, header, rows);
    let parts = [
        ("time", times(results)),
        ("steps", exact(results, "steps")),
        ("bytes", "In bytes a symbol held:\n\n".to_owned() + &exact(results, "bytes")),
        ("stream", stream),
    ];
    Ok(parts.map(|(marker, text)| Part::new("windows.md", marker, text)).into())
}
