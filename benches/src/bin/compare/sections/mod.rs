//! What is measured, and the tables that are made of it.

mod analyses;
mod budget;
mod changing;
mod duplicates;
mod giants;
mod mems;
mod open;
mod overlap;
mod primers;
mod python;
mod reads;
mod release;
mod size_and_speed;
mod structures;
mod succinct;
mod texts;
mod threads;

use anyhow::Result;

use crate::measure::Contest;
use crate::page::Part;
use crate::results::Results;
use crate::setup::Setup;

const GENOME: &str = "ecoli.txt";
const ENGLISH: &str = "english-10m.txt";
const ENGLISH_4M: &str = "english.txt:4000000";
const TOKENS: &str = "tokens.u16";
const TOKENS_4M: &str = "tokens.u16:4000000";
const REPETITIVE: &str = "html-10m.txt";
const MAIN: [&str; 4] = [GENOME, ENGLISH, TOKENS, REPETITIVE];

type Plan = for<'a> fn(&'a Setup<'a>) -> Result<Vec<Contest<'a>>>;
type Render = fn(&Results) -> Result<Vec<Part>>;

pub(crate) struct Section {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    /// Whether it runs only when it is named.
    pub(crate) is_long: bool,
    pub(crate) plan: Plan,
    pub(crate) render: Render,
}

const fn section(name: &'static str, about: &'static str, plan: Plan, render: Render) -> Section {
    Section { name, about, is_long: false, plan, render }
}

const fn long(name: &'static str, about: &'static str, plan: Plan, render: Render) -> Section {
    Section { name, about, is_long: true, plan, render }
}

/// In the order of a run: those with targets come first, in case it is cut short.
#[rustfmt::skip]
pub(crate) const SECTIONS: &[Section] = &[
    section("size-and-speed", "The plot of size against speed", size_and_speed::plan, size_and_speed::render),
    section("structures", "Builds and queries beside other libraries", structures::plan, structures::render),
    section("release", "Matching and the online CDAWG beside release 0.1.0", release::plan, release::render),
    section("texts", "Other sizes, other texts and hard cases", texts::plan, texts::render),
    section("succinct", "Beside other compressed indexes", succinct::plan, succinct::render),
    section("budget", "Succinct builds under a budget", budget::plan, budget::render),
    section("duplicates", "Beside release 0.1.0", duplicates::plan, duplicates::render),
    section("overlap", "Beside building the corpus's array", overlap::plan, overlap::render),
    section("reads", "Beside bwa and ropebwt3", reads::plan, reads::render),
    section("primers", "Beside Bowtie", primers::plan, primers::render),
    section("infini-gram", "Counts and scores from Python", python::plan_scores, python::render_scores),
    section("large", "DNA and tokens of 250 million symbols", succinct::plan_large, succinct::render_large),
    section("mems", "Beside MUMmer", mems::plan, mems::render),
    section("conversions", "Conversions and queries on two threads", threads::plan, threads::render),
    section("analyses", "Each analysis beside the build", analyses::plan, analyses::render),
    section("open", "Saving and opening an index", open::plan, open::render),
    section("dynamic", "Open documents, tries and dictionaries", changing::plan_automata, changing::render_automata),
    section("windows", "Sliding windows", changing::plan_windows, changing::render_windows),
    section("python", "Beside Rust and other packages", python::plan, python::render),
    section("cluster", "Shards on Dask", python::plan_cluster, python::render_cluster),
    long("drafting", "Long: the replay beside Arctic", python::plan_drafting, python::render_drafting),
    long("shards", "Long: 4.3 billion bases in arrays, on 41 GB of disk", giants::plan_shards, giants::render_shards),
    long("genome", "Long: 4.4 billion bases in one succinct automaton", giants::plan_genome, giants::render_genome),
    long("planted", "Long: duplicates in 4 GB", giants::plan_planted, giants::render_planted),
];

/// The section of `--text`.
pub(crate) const ANY_TEXT: Section =
    section("text", "", structures::plan_any, structures::render_any);
