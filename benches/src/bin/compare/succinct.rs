//! The second comparison: the succinct automaton beside other compressed indexes.

use anyhow::Result;
use endpos::Options;
use endpos::analysis::internal::Matching;
use endpos::prelude::*;
use endpos_benches::trial::Trial;

use crate::contenders::*;
use crate::ours;
use crate::plan::{GENOME, Step, TOKENS};
use crate::results::{Measured, Results};
use crate::table::{self, code, render};
use crate::targets::Bound::{self, AtLeast, AtMost, Size};

pub(crate) const CORPORA: [&str; 6] =
    [GENOME, "saureus9.txt", "dna:250000000", "english.txt", TOKENS, "html.txt"];
pub(crate) const COLUMNS: [&str; 7] =
    ["build", "peak", "kept", "count", "batch", "locate", "match"];

const ALL: [bool; 6] = [true; 6];
const DNA: [bool; 6] = [true, true, true, false, false, false];
const ENGLISH: [bool; 6] = [false, false, false, true, false, false];
const ONLY_TOKENS: [bool; 6] = [false, false, false, false, true, false];

pub(crate) fn steps(runs: u32) -> Vec<Step> {
    let on = |(corpus, is_dna)| {
        let takes_part = |contender: &&Contender| match contender.name {
            AUTOMATON | QUADFM => is_dna,
            GENEDEX_CONDENSED => corpus != TOKENS,
            _ => true,
        };
        (corpus, COMPRESSED.iter().filter(takes_part).collect(), runs)
    };
    CORPORA.into_iter().zip(DNA).map(on).collect()
}

/// The trial of one of endpos's contenders.
pub(crate) fn run<S: Symbol>(name: &str, trial: &mut Trial<S>, text: &Text<S>) -> Result<()> {
    let structure = match name {
        AUTOMATON => Structure::Automaton,
        ARRAY => Structure::Array,
        _ => Structure::Succinct,
    };
    let options = Options::new().links(name != NO_LINKS);
    let index = trial.build(|| Index::with_options(text, structure, &options));
    let index = index.as_ref().map_err(Clone::clone)?;
    trial.kept(index.memory_usage().total());
    trial.answer("distinct substrings", index.distinct_substrings());
    trial.count_few(|pattern| index.count(pattern));
    trial.count_many("batch", |patterns| index.count_many(patterns));
    trial.locate(
        |pattern| index.count(pattern),
        |pattern, all| all.extend(index.occurrences(pattern).map(|at| at.offset)),
    );
    if structure == Structure::Array {
        ours::warm(index);
    }
    trial.match_lengths(|queries| {
        Matching { index, queries, options: &options }.lengths().expect("there is no budget")
    });
    Ok(())
}

/// The parts of the page, by name.
pub(crate) fn parts(results: &Results) -> Vec<(&'static str, String)> {
    let each = results.of(&CORPORA).into_iter().map(|(name, measured)| {
        format!(
            "### `{name}`, compressed\n\n{}",
            table::side_by_side(COMPRESSED, measured, &COLUMNS)
        )
    });
    vec![
        ("succinct machine", results.method()),
        ("succinct targets", targets(results)),
        ("succinct", each.collect::<Vec<_>>().join("\n")),
    ]
}

fn targets(results: &Results) -> String {
    let corpora = results.of(&CORPORA);
    let row = |what: &str, bounds: [Option<Bound>; 6], value: &dyn Fn(&Measured) -> Option<f64>| {
        let mut names: Vec<_> = bounds.iter().flatten().map(|bound| bound.name()).collect();
        names.dedup();
        let cells = corpora.iter().zip(bounds).map(|((_, measured), bound)| {
            bound.map(|bound| bound.judge(value(measured), measured.width)).unwrap_or_default()
        });
        [what.to_owned(), names.join(", ")].into_iter().chain(cells).collect::<Vec<_>>()
    };
    let size = |what, own, most: [f64; 6]| {
        row(what, most.map(|most| Some(Size(most))), &|measured| measured.cost(own, "kept"))
    };
    let faster = |column, peer, least, on: [bool; 6]| {
        let bounds = on.map(|applies| applies.then_some(AtLeast(least)));
        let what = format!("{column}: speed over {peer}'s");
        row(&what, bounds, &|measured| measured.ratio(peer, SUCCINCT, column))
    };
    let within = |column, peer, most, on: [bool; 6]| {
        let bounds = on.map(|applies| applies.then_some(AtMost(most)));
        let what = format!("{column}: over {peer}'s");
        row(&what, bounds, &|measured| measured.ratio(SUCCINCT, peer, column))
    };
    let either = |a: [bool; 6], b: [bool; 6]| std::array::from_fn(|at| a[at] || b[at]);
    let rows = [
        size("kept", SUCCINCT, [1.3, 1.5, 1.3, 1.8, 2.5, 1.5]),
        size("kept, without links", NO_LINKS, [0.55, 0.55, 0.55, 0.7, 1.55, 0.45]),
        faster("count", SDSL, 15.0, ENGLISH),
        faster("count", SDSL, 8.0, ONLY_TOKENS),
        faster("batch", GENEDEX_CONDENSED, 2.0, either(DNA, ENGLISH)),
        within("batch", QUADFM, 1.3, DNA),
        within("match", AUTOMATON, 2.0, DNA),
        faster("match", ARRAY, 2.0, either(ENGLISH, ONLY_TOKENS)),
        faster("locate", SDSL, 20.0, ALL),
        within("build", LIBSAIS, 1.5, ALL),
        within("peak", ARRAY, 1.0, ALL),
    ];
    render(2, ["", "Target"].map(String::from).into_iter().chain(CORPORA.map(code)), rows)
}
