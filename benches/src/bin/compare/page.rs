//! Puts the results into the page, between `<!-- NAME -->` and `<!-- end -->`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::contenders::CONTENDERS;
use crate::plan::{HARD, MAIN, OTHER, SMALL};
use crate::results::Results;
use crate::{benches, table, targets};

/// The parts that the first comparison fills, by name.
pub(crate) fn parts(results: &Results) -> Result<Vec<(&'static str, String)>> {
    let main = results.of(&MAIN);
    let each = |names: &[&str], table: &dyn Fn(&_) -> String| {
        let tables = results.of(names).into_iter();
        let tables = tables.map(|(name, measured)| format!("### `{name}`\n\n{}", table(measured)));
        tables.collect::<Vec<_>>().join("\n")
    };
    let small = ["build", "kept", "contains", "count", "count 8", "batch", "cursor"];
    let other = ["build", "peak", "kept", "count", "batch", "occurrences", "cursor"];
    Ok(vec![
        ("machine", results.method()),
        ("versions", versions()?),
        ("targets", format!("{}\n{}", targets::by_corpus(results), targets::by_structure(results))),
        ("main", each(&MAIN, &table::comparison)),
        ("small", each(&SMALL, &|measured| table::side_by_side(CONTENDERS, measured, &small))),
        ("threads", table::threads(&main)),
        ("floor", table::floor(&main)),
        ("other", table::by_corpus(&results.of(&OTHER), &other)),
        ("hard", table::by_corpus(&results.of(&HARD), &other)),
    ])
}

pub(crate) fn rewrite(parts: &[(&str, String)], path: &Path) -> Result<()> {
    let page = fs::read_to_string(path)?;
    let page = parts.iter().try_fold(page, |page, (name, part)| replace(&page, name, part))?;
    Ok(fs::write(path, page)?)
}

/// The versions that the peers' manifest pins.
fn versions() -> Result<String> {
    let manifest = fs::read_to_string(benches().join("peers/Cargo.toml"))?;
    let pinned = manifest.lines().filter_map(|line| {
        let version = line.split_once("\"=")?.1.split('"').next()?;
        Some(format!("{} {version}", line.split(' ').next()?))
    });
    Ok(format!("The versions are {}.\n", pinned.collect::<Vec<_>>().join(", ")))
}

fn replace(page: &str, name: &str, part: &str) -> Result<String> {
    let (start, end) = (format!("<!-- {name} -->\n"), "<!-- end -->");
    let split = || {
        let (before, rest) = page.split_once(&start)?;
        Some((before, rest.split_once(end)?.1))
    };
    let (before, after) = split().with_context(|| format!("the page has no place for `{name}`"))?;
    Ok(format!("{before}{start}\n{part}\n{end}{after}"))
}

#[test]
fn only_the_marked_part_changes() {
    let page = "a\n<!-- x -->\nold\n<!-- end -->\nb\n<!-- y -->\nkept\n<!-- end -->\n";
    assert_eq!(replace(page, "x", "new\n").unwrap(), page.replace("old\n", "\nnew\n\n"));
    assert!(replace(page, "z", "new\n").is_err());
}
