//! `endpos mems` beside MUMmer, on the two genomes of E. coli.

use std::path::Path;

use anyhow::Result;
use endpos_benches::call::Call;

use crate::measure::{Contender, Contest, USUAL};
use crate::page::Part;
use crate::results::Results;
use crate::search;
use crate::setup::Setup;
use crate::table::{self, code, count, process, ratio, row};

const CASES: [&str; 3] = ["-mumreference", "-mum", "-maxmatch -b -c"];
const MUMMER: &str = "MUMmer";
const ONE: &str = "endpos, one thread";
const TWO: &str = "endpos, two threads";

/// Each match's line with the header above it.
fn matches(output: &str) -> Option<Vec<String>> {
    let blocks = output.split('>').filter_map(|block| block.split_once('\n'));
    let lines = blocks.flat_map(|(header, lines)| lines.lines().map(move |line| [header, line]));
    Some(lines.map(|line| line.join(":")).collect())
}

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let endpos = setup.endpos()?;
    let reference = setup.corpus("ecoli.fa")?.path;
    let query = setup.corpus("ecoli-k12.fa")?.path;
    let contest = |flags| {
        let contender = |name, program: &Path, before| {
            let words = format!("{before} {flags} -l 20 {{}} {{}}");
            let call = Call::new(program, &words, &[&reference, &query]);
            Contender::new(name, move |_| search::run(&call, matches))
        };
        let contenders = [
            contender(ONE, &endpos, "mems --threads 1"),
            contender(MUMMER, Path::new("mummer"), "").peer(),
            contender(TWO, &endpos, "mems --threads 2"),
        ];
        Contest::new(flags, USUAL, contenders)
    };
    Ok(CASES.map(contest).into())
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let rows = CASES.map(|flags| {
        let measured = results.of(flags);
        let times = [MUMMER, ONE].map(|name| process(measured, name));
        let speeds = [ONE, TWO].map(|name| ratio(&measured.ratio(MUMMER, name, "seconds")));
        row(code(flags), row(count(&measured.cost(ONE, "answers")), [times, speeds].concat()))
    });
    let header = ["Flags", "Matches", MUMMER, ONE, "Its speed", "On two threads"];
    let table = results.of(CASES[0]).caption() + &table::render(1, header, rows);
    Ok(vec![Part::new("benchmarks/genomes.md", "mems", table)])
}
