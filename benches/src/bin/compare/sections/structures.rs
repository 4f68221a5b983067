//! The first four structures beside other libraries.

use anyhow::Result;
use endpos::{Symbol, Text};
use endpos_benches::report::Report;
use endpos_benches::rounds::Samples;
use endpos_benches::{corpus, with_text};

use super::{ENGLISH, ENGLISH_4M, GENOME, MAIN, REPETITIVE, TOKENS, TOKENS_4M, threads};
use crate::contenders::*;
use crate::measure::{Contender, Contest, FOR_TARGETS, USUAL};
use crate::page::Part;
use crate::plots::{self, Panel, point};
use crate::results::{Measured, Results};
use crate::setup::{Corpus, Setup};
use crate::table::{self, code, figure, ratio, row, side_by_side};
use crate::targets::Bound::{self, AtLeast, AtMost};
use crate::targets::Targets;
use crate::{machine, root};

const PAGE: &str = "benchmarks/structures.md";
const TEXTS: [&str; 6] = [GENOME, ENGLISH, ENGLISH_4M, TOKENS, TOKENS_4M, REPETITIVE];
/// Each peer follows the structure that it is compared with.
pub(super) const CONTENDERS: [&str; 13] = [
    DYNAMIC,
    ONLINE,
    GENERAL_SAM,
    AUTOMATON,
    RUSTY_DAWG,
    CDAWG,
    RUSTY_CDAWG,
    TREE,
    SUFFIX_TREE,
    ARRAY,
    LIBSAIS,
    SUFFIX,
    GENEDEX,
];
const COLUMNS: [&str; 8] =
    ["build", "peak", "kept", "contains", "count", "batch", "batch ×2", "cursor"];
const OTHER_COLUMNS: [&str; 5] = ["absent", "count 8", "batch 8", "count 256", "occurrences"];
/// The contender that times a read from memory.
const MEMORY: &str = "memory";

/// The other automata take ten to thirty times as long to build as ours, so most get short texts.
fn takes_part(name: &str, text: &str) -> bool {
    match name {
        DYNAMIC | GENERAL_SAM | RUSTY_DAWG => [GENOME, ENGLISH_4M, TOKENS_4M].contains(&text),
        RUSTY_CDAWG => [GENOME, ENGLISH, TOKENS_4M, REPETITIVE].contains(&text),
        SUFFIX_TREE => text == ENGLISH_4M,
        SUFFIX | GENEDEX => !text.contains(".u16"),
        _ => true,
    }
}

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let contest = |text| {
        let corpus = setup.corpus(text)?;
        let is_main = MAIN.contains(&text);
        let columns = [&COLUMNS[..], if is_main { &OTHER_COLUMNS } else { &[] }].concat();
        let two_threads = |name| index(setup, &on_two(name), &corpus, &["build", "cpu"]);
        let mut contenders = Vec::new();
        for name in CONTENDERS.into_iter().filter(|name| takes_part(name, text)) {
            if is_main && FIRST_FOUR.contains(&name) {
                contenders.push(two_threads(name));
            }
            contenders.push(index(setup, name, &corpus, &columns));
        }
        if is_main {
            contenders.extend([index(setup, SUCCINCT, &corpus, &["build"]), two_threads(SUCCINCT)]);
            contenders.push(Contender::new(MEMORY, |_| {
                Ok(Report { costs: vec![("read".into(), machine::latency())], ..Report::default() })
            }));
        }
        Ok(Contest::new(text, FOR_TARGETS, contenders))
    };
    TEXTS.into_iter().map(contest).collect()
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let tables = TEXTS.map(|text| comparison(text, results.of(text)));
    let plot = |column, axis| {
        let panel = |text: &str| {
            let measured = results.of(text);
            let points = |name| {
                let point = point(&measured.cost(name, "peak"), &measured.cost(name, column));
                (name, Vec::from_iter(point))
            };
            let series = CONTENDERS.map(points).into();
            Panel { title: text.to_owned(), axes: ["peak, bytes a symbol", axis], series }
        };
        plots::draw([GENOME, ENGLISH_4M, TOKENS_4M, REPETITIVE].map(panel).into())
    };
    Ok(vec![
        Part::new("benchmarks.md", "machine", results.machine.clone()),
        Part::new(PAGE, "versions", versions()?),
        Part::new(PAGE, "structures", tables.join("\n")),
        Part::new(PAGE, "floor", floor(results)),
        Part::new(PAGE, "threads", threads::builds(results)),
        targets(results).part("structures", results, GENOME),
        Part::plot("plots/build.svg", plot("build", "build, ns a symbol")?),
        Part::plot("plots/count.svg", plot("count", "count, ns a pattern")?),
    ])
}

/// Every contender on the texts of `--text`.
pub(super) fn plan_any<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    fn symbols<S: Symbol>(text: Text<S>) -> usize {
        text.symbol_count()
    }
    let columns = [&COLUMNS[..], &OTHER_COLUMNS].concat();
    let contest = |name: &String| {
        let symbols = with_text!(corpus::load(name)?, |text| symbols(text));
        let corpus = Corpus { path: name.into(), symbols };
        let names = CONTENDERS.into_iter().chain([SUCCINCT]);
        Ok(Contest::new(name, USUAL, names.map(|name| index(setup, name, &corpus, &columns))))
    };
    setup.cli.text.iter().map(contest).collect()
}

pub(super) fn render_any(results: &Results) -> Result<Vec<Part>> {
    let tables = results.contests.iter().map(|(text, measured)| comparison(text, measured));
    Ok(vec![Part::new(PAGE, "structures", Vec::from_iter(tables).join("\n"))])
}

fn comparison(text: &str, measured: &Measured) -> String {
    // The succinct automaton is here for its threads alone, except on the user's own text.
    let has_succinct = measured.cost(SUCCINCT, "count").median().is_some();
    let names = Vec::from_iter(CONTENDERS.into_iter().chain(has_succinct.then_some(SUCCINCT)));
    let mut tables = side_by_side(&names, measured, &COLUMNS);
    if names.iter().any(|name| measured.cost(name, "absent").median().is_some()) {
        tables = tables + "\n" + &side_by_side(&names, measured, &OTHER_COLUMNS);
    }
    format!("### `{text}`\n\n{}{tables}", measured.caption())
}

/// The versions that the peers' manifest pins.
fn versions() -> Result<String> {
    let manifest = std::fs::read_to_string(root().join("benches/peers/Cargo.toml"))?;
    let pinned = manifest.lines().filter_map(|line| {
        let version = line.split_once("\"=")?.1.split('"').next()?;
        Some(format!("{} {version}", line.split(' ').next()?))
    });
    Ok(format!("The versions are {}.", pinned.collect::<Vec<_>>().join(", ")))
}

/// Builds as multiples of libsais's, and queries as multiples of a read from memory.
fn floor(results: &Results) -> String {
    let queries = ["count", "batch", "cursor"];
    let mut rows = Vec::new();
    for text in MAIN {
        let measured = results.of(text);
        let read = || measured.cost(MEMORY, "read");
        let floors = [measured.cost(LIBSAIS, "build"), read(), read(), read()];
        let cells = row("the floor, in ns", floors.iter().map(figure));
        rows.push(row(code(text), cells));
        for name in FIRST_FOUR {
            let reads = queries.map(|query| measured.cost(name, query) / read());
            let times = [measured.ratio(name, LIBSAIS, "build")].into_iter().chain(reads);
            rows.push(row("", row(name, times.map(|times| ratio(&times)))));
        }
    }
    let header = ["Text", "", "build"].into_iter().chain(queries);
    results.of(GENOME).caption() + &table::render(2, header, rows)
}

fn targets(results: &Results) -> Targets {
    const WHOLE: &[&str] = &[GENOME, ENGLISH, TOKENS];
    const SHORT: &[&str] = &[GENOME, ENGLISH_4M, TOKENS_4M];
    const FOR_CDAWG: &[&str] = &[GENOME, ENGLISH, TOKENS_4M];
    const BYTES: &[&str] = &[GENOME, ENGLISH];
    let mut targets = Targets::default();
    let cost = |text: &str, name: &str, column: &str| results.of(text).cost(name, column);

    for (own, column, peer, bound, texts) in [
        (ONLINE, "build", GENERAL_SAM, AtLeast(10.0), SHORT),
        (DYNAMIC, "build", GENERAL_SAM, AtMost(2.0), SHORT),
        (AUTOMATON, "build", RUSTY_DAWG, AtLeast(8.0), SHORT),
        (AUTOMATON, "build", LIBSAIS, AtMost(2.5), WHOLE),
        (CDAWG, "build", RUSTY_CDAWG, AtLeast(8.0), FOR_CDAWG),
        (CDAWG, "build", RUSTY_CDAWG, AtLeast(4.0), &[REPETITIVE]),
        (TREE, "build", LIBSAIS, AtMost(2.0), WHOLE),
        (ARRAY, "build", LIBSAIS, AtMost(1.15), WHOLE),
        (AUTOMATON, "count", RUSTY_DAWG, AtLeast(3.0), SHORT),
        (AUTOMATON, "cursor", RUSTY_DAWG, AtLeast(3.0), SHORT),
        (CDAWG, "count", RUSTY_CDAWG, AtLeast(3.0), FOR_CDAWG),
        (ARRAY, "count", SUFFIX, AtLeast(1.5), &[GENOME, ENGLISH, REPETITIVE]),
    ] {
        targets.compare(results, [own, column, peer], bound, texts);
    }
    targets.add(
        "array batch: speed over suffix's single counts",
        AtLeast(5.0),
        &[ENGLISH_4M],
        |text| cost(text, SUFFIX, "count") / cost(text, ARRAY, "batch"),
    );
    let fastest = |text: &str| {
        let median = |name: &&str| cost(text, name, "batch").median().unwrap_or(f64::INFINITY);
        FIRST_FOUR.into_iter().min_by(|a, b| median(a).total_cmp(&median(b))).unwrap_or(ARRAY)
    };
    targets.add(
        "the fastest structure's batch: speed over genedex's",
        AtLeast(3.0),
        BYTES,
        |text| results.of(text).ratio(GENEDEX, fastest(text), "batch"),
    );
    targets.add("the same batch: two threads over one", AtLeast(1.7), WHOLE, |text| {
        cost(text, fastest(text), "batch") / cost(text, fastest(text), "batch ×2")
    });
    let what = "automaton batch of 8 bases: speed over genedex's faster way";
    targets.add(what, AtLeast(1.0), &[GENOME], |text| {
        let ways = ["batch 8", "count 8"].map(|way| cost(text, GENEDEX, way));
        Samples::with_least_median(ways) / cost(text, AUTOMATON, "batch 8")
    });

    for name in [AUTOMATON, CDAWG, TREE] {
        let what = format!("{} build: two threads over one", short(name));
        targets.add(&what, AtLeast(1.3), WHOLE, |text| {
            results.of(text).ratio(name, &on_two(name), "build")
        });
    }
    targets.add(
        "automaton build on two threads: over libsais's on one",
        AtMost(1.0),
        WHOLE,
        |text| results.of(text).ratio(&on_two(AUTOMATON), LIBSAIS, "build"),
    );

    for (own, column, most, texts) in [
        (ONLINE, "peak", 30.0, WHOLE),
        (DYNAMIC, "peak", 150.0, SHORT),
        (AUTOMATON, "kept", 36.0, WHOLE),
        (AUTOMATON, "peak", 45.0, WHOLE),
        (CDAWG, "peak", 4.0, &[REPETITIVE]),
        (TREE, "kept", 24.0, WHOLE),
        (ARRAY, "kept", 9.5, WHOLE),
    ] {
        for text in texts {
            let bound = Bound::bytes(most + f64::from(text.contains(".u16")));
            let what = format!("{} {column}", short(own));
            targets.add(&what, bound, &[text], |text| cost(text, own, column));
        }
    }
    targets.add("CDAWG kept: over rusty-dawg CDAWG's peak", AtMost(0.8), FOR_CDAWG, |text| {
        cost(text, CDAWG, "kept") / cost(text, RUSTY_CDAWG, "peak")
    });
    targets
}
