//! The results for one corpus as a Markdown table.

use crate::Outcome;

const COLUMNS: [&str; 8] =
    ["build", "peak", "kept", "contains", "count", "batch", "batch ×2", "cursor"];

/// A peer's cells also give their ratio to its rival's, so above 1 means that endpos wins.
pub(crate) fn render(outcomes: &[Outcome]) -> String {
    let cost = |name: &str, column: &str| {
        let (_, costs) = outcomes.iter().find(|(contender, _)| contender.name == name)?;
        costs.as_ref().ok()?.get(column).copied()
    };
    let mut table =
        format!("| | {} |\n|---|{}\n", COLUMNS.join(" | "), "--:|".repeat(COLUMNS.len()));
    for (contender, outcome) in outcomes {
        let cell = |column: &str| match (cost(contender.name, column), outcome) {
            (Some(own), _) => match contender.rival.and_then(|rival| cost(rival, column)) {
                Some(rival) => format!("{} ({}×)", figure(own), ratio(own / rival)),
                None => figure(own),
            },
            (None, Err(reason)) if column == COLUMNS[0] => reason.clone(),
            (None, _) => String::new(),
        };
        table += &format!("| {} | {} |\n", contender.name, COLUMNS.map(cell).join(" | "));
    }
    table
}

fn figure(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 100.0))
}

fn ratio(value: f64) -> String {
    format!("{value:.*}", if value < 2.0 { 2 } else { 1 })
}
