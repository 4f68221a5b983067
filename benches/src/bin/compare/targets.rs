//! The project's targets, and whether the results meet them.

use endpos::Structure;

use crate::contenders::*;
use crate::plan::{ENGLISH, GROWTH, HARD, MAIN, REPETITIVE};
use crate::results::{Measured, Results};
use crate::table::{code, figure, ratio, render, speedup};
use crate::threads::new_job;

#[derive(Clone, Copy)]
pub(crate) enum Bound {
    /// Of a ratio.
    AtLeast(f64),
    AtMost(f64),
    /// At most so many bytes a symbol, for symbols of one byte.
    Bytes(f64),
    /// The same for symbols of any width.
    Size(f64),
}

use Bound::{AtLeast, AtMost, Bytes, Size};

impl Bound {
    pub(crate) fn name(self) -> String {
        match self {
            AtLeast(least) => format!("≥ {least}×"),
            AtMost(most) => format!("≤ {most}×"),
            Bytes(most) | Size(most) => format!("≤ {most} B"),
        }
    }

    /// The value for a table, in bold if it misses. Wider symbols may add what their width costs.
    pub(crate) fn judge(self, value: Option<f64>, width: usize) -> String {
        let Some(value) = value else { return String::new() };
        let (shown, holds) = match self {
            AtLeast(least) => (ratio(value), value >= least),
            AtMost(most) => (ratio(value), value <= most),
            Bytes(most) => (figure(value), value <= most + (width - 1) as f64),
            Size(most) => (figure(value), value <= most),
        };
        if holds { shown } else { format!("**{shown} missed**") }
    }
}

type Value = Box<dyn Fn(&Measured) -> Option<f64>>;

struct Target {
    what: String,
    bound: Bound,
    /// Whether it is for the repetitive corpus, and not for the others.
    is_repetitive: bool,
    value: Value,
}

fn target(what: &str, bound: Bound, value: impl Fn(&Measured) -> Option<f64> + 'static) -> Target {
    Target { what: what.to_owned(), bound, is_repetitive: false, value: Box::new(value) }
}

fn short(name: &str) -> &str {
    name.trim_start_matches("endpos ")
}

fn faster(own: &'static str, column: &'static str, peer: &'static str, least: f64) -> Target {
    let what = format!("{} {column}: speed over {peer}'s", short(own));
    target(&what, AtLeast(least), move |measured| measured.ratio(peer, own, column))
}

fn within(own: &'static str, peer: &'static str, most: f64) -> Target {
    let what = format!("{} build: time over {peer}'s", short(own));
    target(&what, AtMost(most), move |measured| measured.ratio(own, peer, "build"))
}

fn bytes(own: &'static str, column: &'static str, most: f64) -> Target {
    target(&format!("{} {column}", short(own)), Bytes(most), move |m| m.cost(own, column))
}

/// The cost of a batch on the structure that is fastest on one thread.
fn best_batch(measured: &Measured, column: &str) -> Option<f64> {
    let cost = |structure| measured.cost(structure, "batch").unwrap_or(f64::INFINITY);
    measured.cost(STRUCTURES.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b)))?, column)
}

fn targets() -> Vec<Target> {
    let repetitive = |target| Target { is_repetitive: true, ..target };
    let threaded = [Structure::Automaton, Structure::Cdawg, Structure::Tree].map(|structure| {
        let what = format!("{structure} build: two threads over one");
        target(&what, AtLeast(1.3), move |measured| speedup(measured, &new_job(structure)))
    });
    let alone = [
        faster(ONLINE, "build", GENERAL_SAM, 10.0),
        bytes(ONLINE, "peak", 30.0),
        faster(AUTOMATON, "build", RUSTY_DAWG, 8.0),
        within(AUTOMATON, LIBSAIS, 2.5),
        bytes(AUTOMATON, "kept", 36.0),
        bytes(AUTOMATON, "peak", 45.0),
        faster(CDAWG, "build", RUSTY_CDAWG, 8.0),
        repetitive(faster(CDAWG, "build", RUSTY_CDAWG, 4.0)),
        target("CDAWG kept: over rusty-dawg CDAWG's peak", AtMost(0.8), |measured| {
            Some(measured.cost(CDAWG, "kept")? / measured.cost(RUSTY_CDAWG, "peak")?)
        }),
        repetitive(bytes(CDAWG, "peak", 4.0)),
        within(TREE, LIBSAIS, 2.0),
        bytes(TREE, "kept", 24.0),
        within(ARRAY, LIBSAIS, 1.15),
        bytes(ARRAY, "kept", 9.5),
        faster(AUTOMATON, "count", RUSTY_DAWG, 3.0),
        faster(CDAWG, "count", RUSTY_CDAWG, 3.0),
        faster(ARRAY, "count", SUFFIX, 1.5),
        target("best batch: speed over genedex's", AtLeast(3.0), |measured| {
            Some(measured.cost(GENEDEX, "batch")? / best_batch(measured, "batch")?)
        }),
        target("best batch: two threads over one", AtLeast(1.7), |measured| {
            Some(best_batch(measured, "batch")? / best_batch(measured, "batch ×2")?)
        }),
        faster(AUTOMATON, "cursor", RUSTY_DAWG, 3.0),
        within(DYNAMIC, GENERAL_SAM, 2.0),
        bytes(DYNAMIC, "peak", 150.0),
    ];
    alone.into_iter().chain(threaded).collect()
}

/// The targets on the main corpora.
pub(crate) fn by_corpus(results: &Results) -> String {
    let row = |target: Target| {
        let cells = results.of(&MAIN).into_iter().map(|(name, measured)| {
            let applies = (name == REPETITIVE) == target.is_repetitive;
            target.bound.judge((target.value)(measured).filter(|_| applies), measured.width)
        });
        [target.what.clone(), target.bound.name()].into_iter().chain(cells).collect()
    };
    let header = ["", "Target"].map(String::from).into_iter().chain(MAIN.map(code));
    render(2, header, targets().into_iter().map(row))
}

/// The targets for growth and for hard texts.
pub(crate) fn by_structure(results: &Results) -> String {
    let structures: Vec<_> = [ONLINE].into_iter().chain(STRUCTURES).collect();
    let row = |what: &str, bound: Bound, value: &dyn Fn(&str) -> Option<f64>| -> Vec<_> {
        let cells = structures.iter().map(|structure| bound.judge(value(structure), 1));
        [what.to_owned(), bound.name()].into_iter().chain(cells).collect()
    };
    let change = |[from, to]: [&str; 2], contender: &str, column: &str| {
        let cost = |corpus: &str| results.corpora[corpus].cost(contender, column);
        Some(cost(to)? / cost(from)?)
    };
    let growth = [
        row("4 MB to 40 MB of English: growth of build over libsais's", AtMost(1.5), &|own| {
            Some(change(GROWTH, own, "build")? / change(GROWTH, LIBSAIS, "build")?)
        }),
        row("4 MB to 40 MB of English: growth of kept", AtMost(1.1), &|own| {
            change(GROWTH, own, "kept")
        }),
    ];
    let hard = HARD.map(|text| {
        let what = format!("`{text}`: build over English's");
        row(&what, AtMost(2.0), &|own| change([ENGLISH, text], own, "build"))
    });
    let header = ["", "Target"].into_iter().chain(structures.iter().map(|name| short(name)));
    render(2, header, growth.into_iter().chain(hard))
}

#[test]
fn a_miss_is_marked() {
    assert_eq!(AtLeast(3.0).judge(Some(2.99), 1), "**2.99× missed**");
    assert_eq!(AtMost(3.0).judge(Some(2.99), 1), "2.99×");
    assert_eq!(Bytes(9.5).judge(Some(10.4), 1), "**10.4 missed**");
    assert_eq!(Bytes(9.5).judge(Some(10.4), 2), "10.4");
}
