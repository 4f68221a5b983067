//! The indexes that are measured through `Trial`. The peers' code is in `benches/peers`.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use endpos_benches::trial::kilobytes;

use crate::measure::Contender;
use crate::setup::{Corpus, LIBRARY_LIMIT, OWN_LIMIT, Setup, given, report_of};

pub(crate) const ONLINE: &str = "endpos online";
pub(crate) const DYNAMIC: &str = "endpos dynamic";
pub(crate) const AUTOMATON: &str = "endpos automaton";
pub(crate) const CDAWG: &str = "endpos CDAWG";
pub(crate) const TREE: &str = "endpos tree";
pub(crate) const ARRAY: &str = "endpos array";
pub(crate) const SUCCINCT: &str = "endpos succinct";
pub(crate) const NO_LINKS: &str = "endpos succinct, no links";
pub(crate) const FIRST_FOUR: [&str; 4] = [AUTOMATON, CDAWG, TREE, ARRAY];

pub(crate) const GENERAL_SAM: &str = "general-sam";
pub(crate) const RUSTY_DAWG: &str = "rusty-dawg DAWG";
pub(crate) const RUSTY_CDAWG: &str = "rusty-dawg CDAWG";
pub(crate) const SUFFIX_TREE: &str = "suffix_tree";
pub(crate) const LIBSAIS: &str = "libsais";
pub(crate) const SUFFIX: &str = "suffix";
pub(crate) const GENEDEX: &str = "genedex";
pub(crate) const GENEDEX_CONDENSED: &str = "genedex condensed";
pub(crate) const SDSL: &str = "sdsl";
/// It is not published as a crate, so it is a program that the runner is given.
pub(crate) const QUADFM: &str = "QuadFm";

pub(crate) fn is_ours(name: &str) -> bool {
    name.starts_with("endpos")
}

/// The name without `endpos`.
pub(crate) fn short(name: &str) -> &str {
    name.trim_start_matches("endpos ")
}

/// The same structure on two threads.
pub(crate) fn on_two(name: &str) -> String {
    format!("{name} ×2")
}

/// About the most bytes for each symbol that a build takes.
fn rough_bytes(name: &str) -> u64 {
    match name.trim_end_matches(" ×2") {
        GENERAL_SAM => 350,
        SUFFIX_TREE => 270,
        DYNAMIC => 150,
        RUSTY_DAWG => 80,
        CDAWG | RUSTY_CDAWG => 55,
        AUTOMATON => 45,
        ONLINE | TREE => 35,
        GENEDEX | SDSL => 25,
        _ => 15,
    }
}

fn program(setup: &Setup, name: &str) -> Result<PathBuf> {
    match name {
        QUADFM => Ok(given(&setup.cli.paths.quadfm, "--quadfm")?.to_owned()),
        _ if is_ours(name) => setup.trial_program(),
        _ => setup.peers_program(),
    }
}

/// A contender that builds its index of a corpus, and measures some columns.
pub(crate) fn index<'a>(
    setup: &'a Setup,
    name: &str,
    corpus: &Corpus,
    columns: &[&str],
) -> Contender<'a> {
    // Compiling must not come between two runs of a round. An error comes again in the run.
    if setup.cli.only.is_empty() {
        _ = program(setup, name);
    }
    let own_name = name.to_owned();
    let corpus = corpus.clone();
    let columns = columns.join(",");
    let contender = Contender::new(name, move |round| {
        let program = program(setup, &own_name)?;
        let bytes = rough_bytes(&own_name) * corpus.symbols as u64;
        let available = kilobytes("/proc/meminfo", "MemAvailable:").map_or(u64::MAX, |kb| kb << 10);
        ensure!(bytes <= available, "it needs too much memory");
        warm_memory(bytes);
        let mut command = Command::new(program);
        command.arg(&own_name).arg(&corpus.path).arg(&columns).arg(round.to_string());
        report_of(&mut command, if is_ours(&own_name) { OWN_LIMIT } else { LIBRARY_LIMIT })
    });
    if is_ours(name) { contender } else { contender.peer() }
}

/// Touches and frees memory for the next contender to get.
///
/// A virtual machine hands idle memory back to its host, and the first touch of it then costs
/// several times the usual. That would fall on whoever happens to run after a small process.
fn warm_memory(bytes: u64) {
    // In huge pages where there are any, since those come from other free memory than small ones.
    let mut builder = endpos::TextBuilder::new();
    (0..bytes >> 20).for_each(|_| builder.extend_from_slice(&[1u8; 1 << 20][..]));
    std::hint::black_box(builder);
}
