//! The succinct automaton beside other compressed indexes.

use anyhow::Result;

use super::{GENOME, TOKENS};
use crate::contenders::*;
use crate::measure::{Contest, FOR_TARGETS, USUAL};
use crate::page::Part;
use crate::results::Results;
use crate::setup::Setup;
use crate::table::side_by_side;
use crate::targets::Bound::{self, AtLeast, AtMost};
use crate::targets::Targets;

const PAGE: &str = "benchmarks/succinct.md";
const GENOMES: &str = "saureus9.txt";
const ENGLISH: &str = "english.txt";
/// All of the HTML gives the sizes, and its start the times, since sdsl is slow to build.
const HTML: &str = "html.txt";
const HTML_START: &str = "html.txt:25000000";
const LARGE_DNA: &str = "markers-250m.txt";
const LARGE_TOKENS: &str = "linux-250m.u16";

const CONTENDERS: [&str; 8] =
    [SUCCINCT, GENEDEX_CONDENSED, QUADFM, LIBSAIS, SDSL, ARRAY, AUTOMATON, NO_LINKS];
const COLUMNS: [&str; 7] = ["build", "peak", "kept", "count of few", "batch", "locate", "match"];
const SIZES: [&str; 2] = ["peak", "kept"];

/// A text, those that are timed on it, and those of which only the size is measured, in one round.
type Entry = (&'static str, &'static [&'static str], &'static [&'static str]);

const TEXTS: [Entry; 6] = [
    (
        GENOME,
        &[QUADFM, GENEDEX_CONDENSED, SUCCINCT, LIBSAIS, AUTOMATON, SDSL, ARRAY, NO_LINKS],
        &[],
    ),
    (GENOMES, &[GENEDEX_CONDENSED, SUCCINCT, LIBSAIS, AUTOMATON], &[ARRAY, NO_LINKS]),
    (ENGLISH, &[GENEDEX_CONDENSED, SUCCINCT, LIBSAIS, ARRAY, SDSL], &[NO_LINKS]),
    (TOKENS, &[LIBSAIS, SUCCINCT, ARRAY, SDSL], &[NO_LINKS]),
    (HTML_START, &[LIBSAIS, SUCCINCT, SDSL], &[]),
    (HTML, &[], &[SUCCINCT, ARRAY, NO_LINKS]),
];
const LARGE: [Entry; 2] = [
    (LARGE_DNA, &[QUADFM, GENEDEX_CONDENSED, SUCCINCT, LIBSAIS, ARRAY, AUTOMATON], &[]),
    (LARGE_TOKENS, &[SUCCINCT, ARRAY], &[]),
];

fn contests<'a>(setup: &'a Setup, entries: &[Entry], rounds: usize) -> Result<Vec<Contest<'a>>> {
    let contest = |&(text, timed, sized): &Entry| {
        let corpus = setup.corpus(text)?;
        let rounds = if timed.is_empty() { 1 } else { rounds };
        let timed = timed.iter().map(|name| index(setup, name, &corpus, &COLUMNS));
        let sized = sized.iter().map(|name| index(setup, name, &corpus, &SIZES).once());
        Ok(Contest::new(text, rounds, timed.chain(sized)))
    };
    entries.iter().map(contest).collect()
}

fn tables(results: &Results, entries: &[Entry]) -> String {
    let table = |&(text, timed, _): &Entry| {
        let measured = results.of(text);
        let columns = if timed.is_empty() { &SIZES[..] } else { &COLUMNS };
        let table = side_by_side(&CONTENDERS, measured, columns);
        format!("### `{text}`\n\n{}{table}", measured.caption())
    };
    Vec::from_iter(entries.iter().map(table)).join("\n")
}

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    contests(setup, &TEXTS, FOR_TARGETS)
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    const SIZED: [&str; 5] = [GENOME, GENOMES, ENGLISH, TOKENS, HTML];
    const TIMED: &[&str] = &[GENOME, GENOMES, ENGLISH, TOKENS, HTML_START];
    let mut targets = Targets::default();
    for (own, limits) in
        [(SUCCINCT, [1.3, 1.5, 1.8, 2.5, 1.5]), (NO_LINKS, [0.55, 0.55, 0.7, 1.55, 0.45])]
    {
        for (text, most) in SIZED.into_iter().zip(limits) {
            targets.add(&format!("{}: kept", short(own)), Bound::bytes(most), &[text], |text| {
                results.of(text).cost(own, "kept")
            });
        }
    }
    for (column, peer, bound, texts) in [
        ("count of few", SDSL, AtLeast(15.0), &[ENGLISH][..]),
        ("count of few", SDSL, AtLeast(8.0), &[TOKENS]),
        ("batch", GENEDEX_CONDENSED, AtLeast(2.0), &[GENOME, GENOMES, ENGLISH]),
        ("batch", QUADFM, AtMost(1.3), &[GENOME]),
        ("match", AUTOMATON, AtMost(2.0), &[GENOME, GENOMES]),
        ("match", ARRAY, AtLeast(2.0), &[ENGLISH, TOKENS]),
        ("locate", SDSL, AtLeast(20.0), &[GENOME, ENGLISH, TOKENS, HTML_START]),
        ("build", LIBSAIS, AtMost(1.5), TIMED),
        ("peak", ARRAY, AtMost(1.0), &SIZED),
    ] {
        targets.compare(results, [SUCCINCT, column, peer], bound, texts);
    }
    let tables = tables(results, &TEXTS);
    Ok(vec![Part::new(PAGE, "succinct", tables), targets.part("succinct", results, GENOME)])
}

pub(super) fn plan_large<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    contests(setup, &LARGE, USUAL)
}

/// The targets that are set for a kind of text, and not for one corpus.
pub(super) fn render_large(results: &Results) -> Result<Vec<Part>> {
    const BOTH: &[&str] = &[LARGE_DNA, LARGE_TOKENS];
    let mut targets = Targets::default();
    for (text, most) in [(LARGE_DNA, 1.3), (LARGE_TOKENS, 2.5)] {
        targets.add("succinct: kept", Bound::bytes(most), &[text], |text| {
            results.of(text).cost(SUCCINCT, "kept")
        });
    }
    for (column, peer, bound, texts) in [
        ("batch", GENEDEX_CONDENSED, AtLeast(2.0), &[LARGE_DNA][..]),
        ("batch", QUADFM, AtMost(1.3), &[LARGE_DNA]),
        ("match", AUTOMATON, AtMost(2.0), &[LARGE_DNA]),
        ("match", ARRAY, AtLeast(2.0), &[LARGE_TOKENS]),
        ("build", LIBSAIS, AtMost(1.5), &[LARGE_DNA]),
        ("peak", ARRAY, AtMost(1.0), BOTH),
    ] {
        targets.compare(results, [SUCCINCT, column, peer], bound, texts);
    }
    let tables = tables(results, &LARGE);
    Ok(vec![Part::new(PAGE, "large", tables), targets.part("large", results, LARGE_DNA)])
}
