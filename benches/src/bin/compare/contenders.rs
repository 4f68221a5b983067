//! Who takes part. The peers' code is in `benches/peers`.

pub(crate) const ONLINE: &str = "endpos online";
pub(crate) const DYNAMIC: &str = "endpos dynamic";
pub(crate) const AUTOMATON: &str = "endpos automaton";
pub(crate) const CDAWG: &str = "endpos CDAWG";
pub(crate) const TREE: &str = "endpos tree";
pub(crate) const ARRAY: &str = "endpos array";
pub(crate) const SUCCINCT: &str = "endpos succinct";
pub(crate) const NO_LINKS: &str = "endpos succinct, no links";
pub(crate) const STRUCTURES: [&str; 4] = [AUTOMATON, CDAWG, TREE, ARRAY];
/// All of endpos on one thread and on two.
pub(crate) const THREADS: &str = "endpos threads";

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

pub(crate) struct Contender {
    pub(crate) name: &'static str,
    /// The contender of endpos that a peer's costs are divided by.
    pub(crate) rival: Option<&'static str>,
    /// Enough bytes for each symbol, to skip a run that cannot fit.
    pub(crate) rough_bytes: u64,
}

impl Contender {
    pub(crate) fn is_peer(&self) -> bool {
        self.rival.is_some()
    }
}

const fn ours(name: &'static str, rough_bytes: u64) -> Contender {
    Contender { name, rival: None, rough_bytes }
}

const fn peer(name: &'static str, rival: &'static str, rough_bytes: u64) -> Contender {
    Contender { name, rival: Some(rival), rough_bytes }
}

pub(crate) const CONTENDERS: &[Contender] = &[
    ours(ONLINE, 45),
    peer(GENERAL_SAM, ONLINE, 350),
    ours(DYNAMIC, 150),
    ours(AUTOMATON, 60),
    peer(RUSTY_DAWG, AUTOMATON, 80),
    ours(CDAWG, 70),
    peer(RUSTY_CDAWG, CDAWG, 70),
    ours(TREE, 45),
    peer(SUFFIX_TREE, TREE, 270),
    ours(ARRAY, 20),
    peer(LIBSAIS, ARRAY, 20),
    peer(SUFFIX, ARRAY, 20),
    peer(GENEDEX, ARRAY, 30),
    ours(THREADS, 150),
];

/// Those of the succinct automaton's comparison.
pub(crate) const COMPRESSED: &[Contender] = &[
    ours(SUCCINCT, 10),
    peer(GENEDEX_CONDENSED, SUCCINCT, 14),
    peer(QUADFM, SUCCINCT, 14),
    peer(SDSL, SUCCINCT, 24),
    peer(LIBSAIS, SUCCINCT, 16),
    ours(NO_LINKS, 10),
    ours(ARRAY, 16),
    ours(AUTOMATON, 55),
];
