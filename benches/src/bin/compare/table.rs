//! Samples as Markdown tables.

use endpos_benches::rounds::{Samples, Spread};

use crate::contenders::is_ours;
use crate::results::Measured;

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

/// A label and the cells after it.
pub(crate) fn row(
    label: impl Into<String>,
    cells: impl IntoIterator<Item = String>,
) -> Vec<String> {
    [label.into()].into_iter().chain(cells).collect()
}

pub(crate) fn code(name: &str) -> String {
    format!("`{name}`")
}

/// About three digits, with commas between thousands.
pub(crate) fn number(value: f64) -> String {
    let decimals = [100.0, 10.0, 0.1].into_iter().filter(|&limit| value.abs() < limit).count();
    if decimals == 0 {
        whole(value)
    } else {
        format!("{value:.*}", if value == 0.0 { 0 } else { decimals })
    }
}

fn whole(value: f64) -> String {
    let mut digits = format!("{value:.0}");
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    digits
}

/// A number of things, which is the same in every round.
pub(crate) fn count(samples: &Samples) -> String {
    samples.median().map(whole).unwrap_or_default()
}

/// The median alone, for a cost whose ratio or whose neighbour shows the range.
pub(crate) fn median(samples: &Samples) -> String {
    samples.median().map(number).unwrap_or_default()
}

/// The median with its unit, and the range if the rounds differ.
pub(crate) fn with_unit(samples: &Samples, unit: &str) -> String {
    let Some(Spread { least, median, greatest }) = samples.spread() else { return String::new() };
    let [least, median, greatest] = [least, median, greatest].map(number);
    let range = if least == greatest { String::new() } else { format!(" ({least}–{greatest})") };
    format!("{median}{unit}{range}")
}

pub(crate) fn figure(samples: &Samples) -> String {
    with_unit(samples, "")
}

pub(crate) fn ratio(samples: &Samples) -> String {
    with_unit(samples, "×")
}

/// The time and the peak of a whole process.
pub(crate) fn process(measured: &Measured, contender: &str) -> String {
    let Some(peak) = measured.cost(contender, "peak").median() else { return String::new() };
    format!("{}, {} MiB", with_unit(&measured.cost(contender, "seconds"), " s"), whole(peak))
}

/// A row for each contender that took part. A peer's cells also give their ratio to those of the
/// last of endpos before it, in bold where endpos loses.
pub(crate) fn side_by_side(contenders: &[&str], measured: &Measured, columns: &[&str]) -> String {
    let mut rival = "";
    let mut rows = Vec::new();
    for &name in contenders {
        if is_ours(name) {
            rival = name;
        }
        let cell = |column: &&str| {
            let cost = measured.cost(name, column);
            let times = measured.ratio(name, rival, column);
            match times.median().filter(|_| name != rival) {
                Some(..1.0) => format!("**{} · {}**", median(&cost), ratio(&times)),
                Some(_) => format!("{} · {}", median(&cost), ratio(&times)),
                None => figure(&cost),
            }
        };
        let cells: Vec<_> = columns.iter().map(cell).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push(row(name, cells));
        }
    }
    let header = columns.iter().map(|column| column.trim_end_matches(" of few").to_owned());
    render(1, row("", header), rows)
}

#[test]
fn numbers_have_about_three_digits() {
    let shown = [0.0, 0.0123, 0.456, 45.67, 456.7, 4567.8, 1234567.0].map(number);
    assert_eq!(shown, ["0", "0.012", "0.46", "45.7", "457", "4,568", "1,234,567"]);
}
