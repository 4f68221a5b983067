//! Programs that search a saved index of a genome, and must find the same.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use endpos_benches::call::Call;
use endpos_benches::report::Report;
use endpos_benches::workload::digest;

use crate::measure::Contender;
use crate::results::Measured;
use crate::table::{count, figure, ratio, render, with_unit};

/// A saved index in a folder of its own, which is built when it is first searched.
pub(crate) struct Index {
    /// Its file, or the prefix of its files.
    pub(crate) path: PathBuf,
    builder: Call,
    bytes: Cell<Option<u64>>,
}

impl Index {
    /// `builder` gives the call that writes an index to a path.
    pub(crate) fn new(folder: PathBuf, builder: impl FnOnce(&Path) -> Call) -> Rc<Self> {
        let path = folder.join("index");
        Rc::new(Self { builder: builder(&path), path, bytes: Cell::new(None) })
    }

    /// `structure` may go on with more options.
    pub(crate) fn of_endpos(
        endpos: &Path,
        parent: &Path,
        structure: &str,
        genome: &Path,
    ) -> Rc<Self> {
        let words = format!("index {{}} --structure {structure} -q -o {{}}");
        Self::new(parent.join(structure), |path| Call::new(endpos, &words, &[genome, path]))
    }

    /// Gives its bytes.
    fn build(&self) -> Result<u64> {
        if let Some(bytes) = self.bytes.get() {
            return Ok(bytes);
        }
        let folder = self.path.parent().context("it has no folder")?;
        std::fs::create_dir_all(folder)?;
        self.builder.run()?;
        let sizes = std::fs::read_dir(folder)?.map(|file| Ok(file?.metadata()?.len()));
        let bytes = sizes.sum::<Result<_>>()?;
        self.bytes.set(Some(bytes));
        Ok(bytes)
    }
}

/// Runs a search. `parse` turns its output into answers that are written alike for all programs, in
/// any order.
pub(crate) fn run(search: &Call, parse: impl Fn(&str) -> Option<Vec<String>>) -> Result<Report> {
    let run = search.run()?;
    let mut answers = parse(&run.output).context("its output has a bad row")?;
    ensure!(!answers.is_empty(), "it found nothing");
    answers.sort_unstable();
    let mut report = run.report();
    report.cost("answers", answers.len() as f64);
    report.answer("the number of answers", answers.len() as u64);
    report.answer("their digest", digest(&answers.join("\n")));
    Ok(report)
}

pub(crate) fn contender<'a>(
    name: &str,
    index: Rc<Index>,
    search: Call,
    parse: impl Fn(&str) -> Option<Vec<String>> + 'a,
) -> Contender<'a> {
    Contender::new(name, move |_| {
        let bytes = index.build()?;
        let mut report = run(&search, &parse)?;
        report.cost("index", bytes as f64 / 1e6);
        Ok(report)
    })
}

/// A row for each program, with its time over the first's, and how many `answers` they agree on.
pub(crate) fn table(measured: &Measured, programs: &[&str], answers: &str) -> String {
    let first = programs[0];
    let row = |&name: &&str| {
        let times = (name != first).then(|| ratio(&measured.ratio(name, first, "seconds")));
        vec![
            name.to_owned(),
            figure(&measured.cost(name, "index")),
            with_unit(&measured.cost(name, "seconds"), " s"),
            count(&measured.cost(name, "peak")),
            times.unwrap_or_default(),
        ]
    };
    let header = ["Program", "Index, MB", "Time", "Peak, MiB", "Time over the first's"];
    format!(
        "{}{}\nAll give the same {} {answers}.",
        measured.caption(),
        render(1, header, programs.iter().map(row)),
        count(&measured.cost(first, "answers")),
    )
}
