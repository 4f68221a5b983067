//! Results as Markdown tables.

use crate::contenders::{CONTENDERS, Contender, LIBSAIS, ONLINE, STRUCTURES, THREADS};
use crate::results::Measured;
use crate::threads;

/// Corpora with their names.
pub(crate) type Corpora<'a> = [(&'a str, &'a Measured)];

/// A table whose first `labels` columns are words, and the others numbers.
pub(crate) fn render(
    labels: usize,
    header: impl IntoIterator<Item = impl Into<String>>,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let header: Vec<String> = header.into_iter().map(Into::into).collect();
    let rule = "---|".repeat(labels) + &"--:|".repeat(header.len() - labels);
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    format!("{}|{rule}\n{}", line(header), rows.into_iter().map(line).collect::<String>())
}

pub(crate) fn figure(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

pub(crate) fn ratio(value: f64) -> String {
    format!("{value:.*}×", if value < 4.0 { 2 } else { 1 })
}

pub(crate) fn code(name: &str) -> String {
    format!("`{name}`")
}

fn cell(value: Option<f64>, show: fn(f64) -> String) -> String {
    value.map(show).unwrap_or_default()
}

/// Every contender on one corpus.
pub(crate) fn comparison(measured: &Measured) -> String {
    let usual = ["build", "peak", "kept", "contains", "count", "batch", "batch ×2", "cursor"];
    let others = ["absent", "count 8", "count 256", "occurrences"];
    [&usual[..], &others].map(|columns| side_by_side(CONTENDERS, measured, columns)).join("\n")
}

/// A peer's cells also give their ratio to its rival's, in bold where endpos loses.
pub(crate) fn side_by_side(
    contenders: &[Contender],
    measured: &Measured,
    columns: &[&str],
) -> String {
    let rows = contenders.iter().filter_map(|contender| {
        let outcome = measured.outcomes.get(contender.name)?;
        let cell = |&column: &&str| {
            let own = cell(measured.cost(contender.name, column), figure);
            match (
                contender.rival.and_then(|rival| measured.ratio(contender.name, rival, column)),
                outcome,
            ) {
                (Some(times), _) if times < 1.0 => format!("**{own} ({})**", ratio(times)),
                (Some(times), _) => format!("{own} ({})", ratio(times)),
                (None, Err(reason)) if column == "build" => reason.clone(),
                (None, _) => own,
            }
        };
        let cells: Vec<_> = columns.iter().map(cell).collect();
        let has_any = cells.iter().any(|cell| !cell.is_empty());
        has_any.then(|| [vec![contender.name.to_owned()], cells].concat())
    });
    render(1, [""].iter().chain(columns).copied(), rows)
}

/// endpos and libsais on several corpora.
pub(crate) fn by_corpus(corpora: &Corpora<'_>, columns: &[&str]) -> String {
    let rows = corpora.iter().flat_map(|&(name, measured)| {
        let contenders = [ONLINE].into_iter().chain(STRUCTURES).chain([LIBSAIS]);
        contenders.map(move |contender| {
            let corpus = if contender == ONLINE { code(name) } else { String::new() };
            let cells = columns.iter().map(|column| cell(measured.cost(contender, column), figure));
            [corpus, contender.to_owned()].into_iter().chain(cells).collect()
        })
    });
    render(2, ["Text", ""].iter().chain(columns).copied(), rows)
}

/// The speed of two threads as a multiple of one's.
pub(crate) fn speedup(measured: &Measured, job: &str) -> Option<f64> {
    let cost = |count| measured.cost(THREADS, &threads::column(job, count));
    Some(cost(1)? / cost(2)?)
}

/// Each job's cost on two threads, and their gain.
pub(crate) fn threads(corpora: &Corpora<'_>) -> String {
    let row = |job: String| {
        let cells = corpora.iter().map(|(_, measured)| {
            let two = cell(measured.cost(THREADS, &threads::column(&job, 2)), figure);
            format!("{two} ({})", cell(speedup(measured, &job), ratio))
        });
        [job.clone()].into_iter().chain(cells).collect()
    };
    let header = [String::new()].into_iter().chain(corpora.iter().map(|(name, _)| code(name)));
    render(1, header, threads::jobs().into_iter().map(row))
}

/// Builds as multiples of libsais's, and queries as multiples of a read from memory.
pub(crate) fn floor(corpora: &Corpora<'_>) -> String {
    let queries = ["count", "batch", "cursor"];
    let rows = corpora.iter().flat_map(|&(name, measured)| {
        let (sort, read) =
            (cell(measured.cost(LIBSAIS, "build"), figure), figure(measured.latency));
        let floor =
            [code(name), "the floor, in ns".to_owned(), sort, read.clone(), read.clone(), read];
        let above = STRUCTURES.map(|structure| {
            let build = measured.ratio(structure, LIBSAIS, "build");
            let reads =
                queries.map(|query| Some(measured.cost(structure, query)? / measured.latency));
            let cells = [build].into_iter().chain(reads).map(|times| cell(times, ratio));
            [String::new(), structure.to_owned()].into_iter().chain(cells).collect()
        });
        [floor.to_vec()].into_iter().chain(above)
    });
    render(2, ["Text", "", "build"].into_iter().chain(queries), rows)
}
