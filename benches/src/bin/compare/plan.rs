//! What the published comparison measures.

use crate::contenders::{CONTENDERS, Contender, DYNAMIC, LIBSAIS, SUFFIX_TREE, THREADS};

pub(crate) const GENOME: &str = "ecoli.txt";
pub(crate) const ENGLISH: &str = "english-10m.txt";
pub(crate) const TOKENS: &str = "tokens.u16";
pub(crate) const REPETITIVE: &str = "html-10m.txt";
pub(crate) const MAIN: [&str; 4] = [GENOME, ENGLISH, TOKENS, REPETITIVE];

pub(crate) const SMALL: [&str; 2] = ["english-10m.txt:100", "english-10m.txt:10000"];
/// The two ends of the target for growth.
pub(crate) const GROWTH: [&str; 2] = ["english-10m.txt:4000000", "english.txt"];
/// English by size.
pub(crate) const SIZES: [&str; 7] = [
    SMALL[0],
    SMALL[1],
    "english-10m.txt:100000",
    "english-10m.txt:1000000",
    GROWTH[0],
    ENGLISH,
    GROWTH[1],
];

pub(crate) const OTHER: [&str; 5] =
    ["english.txt", "protein.fa", "saureus9.txt", "code.txt", "html.txt"];
pub(crate) const HARD: [&str; 5] = [
    "run:4000000",
    "abbc:4000000",
    "fibonacci:4000000",
    "de-bruijn:4000000",
    "tiny-documents:10000000",
];

/// A corpus with its contenders and their runs.
pub(crate) type Step = (&'static str, Vec<&'static Contender>, u32);

/// A corpus that comes again is measured once.
pub(crate) fn steps(runs: u32) -> Vec<Step> {
    let those = |test: &dyn Fn(&Contender) -> bool| CONTENDERS.iter().filter(|c| test(c)).collect();
    let few =
        |c: &Contender| c.name == LIBSAIS || !c.is_peer() && ![DYNAMIC, THREADS].contains(&c.name);
    // suffix_tree takes quadratic time on long repeats.
    let main =
        MAIN.map(|name| (name, those(&|c| (name, c.name) != (REPETITIVE, SUFFIX_TREE)), runs));
    let small = SMALL.map(|name| (name, those(&|c| c.name != THREADS), runs));
    let others = SIZES.iter().chain(&HARD).map(|&name| (name, those(&few), runs));
    let large = OTHER.map(|name| (name, those(&few), 1));
    main.into_iter().chain(small).chain(others).chain(large).collect()
}
