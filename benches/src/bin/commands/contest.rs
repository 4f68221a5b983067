//! Times programs that must give the same answers, in alternation, so that a machine whose speed
//! drifts is fair to all of them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::timed::{self, Run};

/// A program with its arguments.
pub(crate) struct Call {
    program: PathBuf,
    arguments: Vec<PathBuf>,
}

impl Call {
    /// The words are split at spaces, and each `{}` among them is the next of the paths.
    pub(crate) fn new(program: impl AsRef<Path>, words: &str, paths: &[&Path]) -> Self {
        let mut paths = paths.iter();
        let argument = |word| match word {
            "{}" => paths.next().expect("each {} has a path").into(),
            _ => PathBuf::from(word),
        };
        Self {
            program: program.as_ref().into(),
            arguments: words.split(' ').map(argument).collect(),
        }
    }

    pub(crate) fn run(&self) -> Result<Run> {
        let arguments: Vec<&OsStr> = self.arguments.iter().map(AsRef::as_ref).collect();
        let run = timed::run(&self.program, &arguments, |_| Ok(()));
        run.with_context(|| self.program.display().to_string())
    }
}

/// Turns a program's output into answers that are written alike for all programs, in any order.
pub(crate) type Parser<'a> = &'a dyn Fn(&str) -> Option<Vec<String>>;

pub(crate) struct Contender<'a> {
    pub(crate) name: String,
    pub(crate) index: Index,
    pub(crate) search: Call,
    pub(crate) parser: Parser<'a>,
}

/// A saved index, in a folder of its own.
#[derive(Clone)]
pub(crate) struct Index {
    /// Its file, or the prefix of its files.
    pub(crate) path: PathBuf,
    bytes: u64,
}

impl Index {
    /// Runs the call that `builder` gives for the index's path.
    pub(crate) fn build(folder: PathBuf, builder: impl FnOnce(&Path) -> Call) -> Result<Self> {
        std::fs::create_dir(&folder)?;
        let path = folder.join("index");
        builder(&path).run()?;
        let sizes = std::fs::read_dir(folder)?.map(|file| Ok(file?.metadata()?.len()));
        Ok(Self { path, bytes: sizes.sum::<Result<_>>()? })
    }

    pub(crate) fn of_endpos(parent: &Path, structure: &str, genome: &Path) -> Result<Self> {
        let endpos = timed::endpos()?;
        let words = format!("index {{}} --structure {structure} -q -o {{}}");
        Self::build(parent.join(structure), |path| Call::new(endpos, &words, &[genome, path]))
    }
}

/// Prints a row for each of ours and of theirs, with its time over that of each of ours in the same
/// round. Gives the number of answers.
pub(crate) fn hold(ours: &[Contender], theirs: &[Contender], rounds: usize) -> Result<usize> {
    let all: Vec<_> = ours.iter().chain(theirs).collect();
    let mut agreed: Option<Vec<String>> = None;
    let mut seconds = vec![Vec::new(); all.len()];
    let mut peaks = vec![0.0_f64; all.len()];
    for _ in 0..rounds {
        for (number, Contender { name, search, parser, .. }) in all.iter().enumerate() {
            let run = search.run()?;
            let mut answers = parser(&run.output).with_context(|| format!("{name}: a bad row"))?;
            answers.sort_unstable();
            match &agreed {
                Some(agreed) => check(name, &answers, agreed)?,
                None => agreed = Some(answers),
            }
            seconds[number].push(run.seconds);
            peaks[number] = peaks[number].max(run.peak_mib);
        }
    }
    let count = agreed.map_or(0, |answers| answers.len());
    ensure!(count > 0, "nothing was found");

    let headings: String = ours.iter().map(|own| format!(" Over {} |", own.name)).collect();
    println!("| Program | Index | Time | Peak |{headings}");
    println!("|---|--:|--:|--:|{}", "--:|".repeat(ours.len()));
    for (number, Contender { name, index, .. }) in all.iter().enumerate() {
        let [_, time, _] = spread(seconds[number].clone());
        let megabytes = index.bytes as f64 / 1e6;
        print!("| {name} | {megabytes:.1} MB | {time:.2} s | {:.0} MiB |", peaks[number]);
        for (column, own) in seconds[..ours.len()].iter().enumerate() {
            let ratios = seconds[number].iter().zip(own).map(|(time, own)| time / own);
            let [least, median, greatest] = spread(ratios.collect());
            match column == number {
                true => print!(" |"),
                false => print!(" {median:.2}× ({least:.2} to {greatest:.2}) |"),
            }
        }
        println!();
    }
    Ok(count)
}

/// Both lists are sorted.
fn check(name: &str, answers: &[String], agreed: &[String]) -> Result<()> {
    let mut places = 0..answers.len().max(agreed.len());
    if let Some(place) = places.find(|&place| answers.get(place) != agreed.get(place)) {
        bail!("{name} has {:?} where the first has {:?}", answers.get(place), agreed.get(place));
    }
    Ok(())
}

/// The least, the median and the greatest.
fn spread(mut values: Vec<f64>) -> [f64; 3] {
    values.sort_by(f64::total_cmp);
    let last = values.len() - 1;
    [values[0], values[last / 2].midpoint(values[last.div_ceil(2)]), values[last]]
}
