//! Numbers as people read them.

/// A number with commas between its thousands.
pub(crate) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// A number of things, from their name in the singular.
pub(crate) fn counted(number: u64, thing: &str) -> String {
    match (number, thing.strip_suffix('y')) {
        (1, _) => format!("1 {thing}"),
        (_, Some(stem)) => format!("{} {stem}ies", grouped(number)),
        (_, None) => format!("{} {thing}s", grouped(number)),
    }
}

/// A share in per cent. Only none is 0% and only all is 100%, since those two are read as findings.
pub(super) fn percent(part: u64, whole: u64) -> String {
    match part {
        0 => "0%".into(),
        _ if part == whole => "100%".into(),
        _ => match 100.0 * part as f64 / whole as f64 {
            ..0.1 => "under 0.1%".into(),
            share @ ..=99.9 => format!("{share:.1}%"),
            _ => "over 99.9%".into(),
        },
    }
}
