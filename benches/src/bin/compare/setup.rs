//! Finds or makes the corpora and the programs, and starts trials.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use endpos_benches::report::Report;

use crate::measure::Contender;
use crate::{Cli, root};

/// `--smoke` divides every size by this.
const SMOKE: usize = 100;

pub(crate) struct Setup<'a> {
    pub(crate) cli: &'a Cli,
    /// Holds the saved rounds and the scratch files.
    folder: PathBuf,
    /// The arguments with which cargo has run.
    built: RefCell<BTreeSet<String>>,
}

impl<'a> Setup<'a> {
    pub(crate) fn new(cli: &'a Cli) -> Result<Self> {
        let folder = root().join(if cli.smoke { "target/smoke" } else { "target/benchmarks" });
        fs::create_dir_all(&folder)?;
        let setup = Self { cli, folder, built: RefCell::default() };
        if cli.smoke && cli.publish {
            let mut copy = Command::new("cp");
            copy.arg("-R").arg(root().join("docs")).arg(&setup.folder);
            ensure!(copy.status()?.success(), "the docs could not be copied");
        }
        Ok(setup)
    }

    pub(crate) fn saved(&self, section: &str) -> PathBuf {
        self.folder.join(format!("{section}.json"))
    }

    /// The docs to rewrite.
    pub(crate) fn docs(&self) -> PathBuf {
        if self.cli.smoke { self.folder.join("docs") } else { root().join("docs") }
    }

    /// A folder that lasts as long as the section.
    pub(crate) fn scratch(&self) -> PathBuf {
        self.folder.join("scratch")
    }

    pub(crate) fn clear_scratch(&self) -> Result<()> {
        if self.scratch().exists() {
            fs::remove_dir_all(self.scratch())?;
        }
        Ok(fs::create_dir(self.scratch())?)
    }

    /// A size, or for `--smoke` a small part of it.
    pub(crate) fn scaled(&self, size: usize) -> usize {
        if self.cli.smoke { (size / SMOKE).max(size.min(2_000)) } else { size }
    }

    /// The whole file of a standard corpus.
    pub(crate) fn whole_corpus(&self, name: &str) -> Result<PathBuf> {
        let folder = self.cli.paths.corpora.clone().unwrap_or(root().join("target/corpora"));
        if !folder.join(name).exists() {
            let mut make = Command::new("bash");
            make.arg(root().join("benches/corpora.sh")).arg(&folder).stdout(std::io::stderr());
            ensure!(make.status()?.success(), "benches/corpora.sh could not make the corpora");
        }
        Ok(folder.join(name))
    }

    /// What a program is given for a standard corpus, its start `FILE:LENGTH`, or `KIND:LENGTH`.
    /// A start is copied to a file, so that every program can read it.
    pub(crate) fn corpus(&self, name: &str) -> Result<Corpus> {
        let (source, len) = name.split_once(':').unwrap_or((name, ""));
        if !source.contains('.') {
            let symbols = self.scaled(len.parse()?);
            return Ok(Corpus { path: format!("{source}:{symbols}").into(), symbols });
        }
        let whole = self.whole_corpus(source)?;
        let width = if source.ends_with(".u16") { 2 } else { 1 };
        let all = usize::try_from(whole.metadata()?.len())? / width;
        let symbols = self.scaled(len.parse().unwrap_or(all));
        if symbols >= all {
            return Ok(Corpus { path: whole, symbols: all });
        }
        let path = self.scratch().join(format!("{symbols}-{source}"));
        let mut start = File::open(whole)?.take((symbols * width) as u64);
        std::io::copy(&mut start, &mut File::create(&path)?)?;
        Ok(Corpus { path, symbols })
    }

    /// Builds a program of the workspace in `folder`, unless this run has done so.
    fn build(&self, folder: &Path, arguments: &str, program: &str) -> Result<PathBuf> {
        let target = folder.join("target");
        if !self.built.borrow().contains(program) {
            let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
            cargo.args(["build", "--release"]).args(arguments.split_whitespace());
            cargo.arg("--target-dir").arg(&target).current_dir(folder);
            ensure!(cargo.status()?.success(), "`{program}` did not build");
            self.built.borrow_mut().insert(program.to_owned());
        }
        Ok(target.join("release").join(program))
    }

    pub(crate) fn endpos(&self) -> Result<PathBuf> {
        let given = self.cli.paths.endpos.clone();
        given.map_or_else(|| self.build(root(), "-p endpos-cli", "endpos"), Ok)
    }

    pub(crate) fn trial_program(&self) -> Result<PathBuf> {
        self.build(root(), "-p endpos-benches --bin trial", "trial")
    }

    pub(crate) fn peers_program(&self) -> Result<PathBuf> {
        self.build(&root().join("benches/peers"), "", "endpos-peers")
    }

    pub(crate) fn replay_program(&self) -> Result<PathBuf> {
        self.build(root(), "-p endpos-dynamic --example replay", "examples/replay")
    }

    /// A program of release 0.1.0.
    pub(crate) fn released(&self, program: &str) -> Result<PathBuf> {
        Ok(given(&self.cli.paths.release_folder, "--release-folder")?.join(program))
    }

    /// Python with a script of `benches/python`, on one thread.
    pub(crate) fn python(&self, script: &str) -> Command {
        let mut python = Command::new(&self.cli.paths.python);
        python.arg(root().join("benches/python").join(script)).env("RAYON_NUM_THREADS", "1");
        python
    }

    /// One of the trials of endpos's own program, which takes some more paths.
    pub(crate) fn trial(
        &self,
        name: &str,
        corpus: &Path,
        paths: &[PathBuf],
    ) -> Result<Contender<'a>> {
        let program = self.trial_program()?;
        Ok(trial(name, move || Ok(Command::new(&program)), corpus, paths))
    }
}

#[derive(Clone)]
pub(crate) struct Corpus {
    pub(crate) path: PathBuf,
    /// For FASTA, its bytes.
    pub(crate) symbols: usize,
}

pub(crate) fn given<'a>(path: &'a Option<PathBuf>, option: &str) -> Result<&'a Path> {
    path.as_deref().with_context(|| format!("{option} was not given"))
}

/// A contender that is a process, which takes a `Request` and prints a `Report`.
pub(crate) fn trial<'a>(
    name: &str,
    program: impl Fn() -> Result<Command> + 'a,
    corpus: &Path,
    paths: &[PathBuf],
) -> Contender<'a> {
    let arguments = [name.into(), corpus.to_owned(), PathBuf::new()];
    let paths = paths.to_vec();
    Contender::new(name, move |round| {
        report_of(program()?.args(&arguments).arg(round.to_string()).args(&paths), OWN_LIMIT)
    })
}

/// When a run is given up. One of endpos's may be the build of billions of symbols.
pub(crate) const OWN_LIMIT: Duration = Duration::from_secs(3600);
pub(crate) const LIBRARY_LIMIT: Duration = Duration::from_secs(300);

/// Runs a trial's process.
pub(crate) fn report_of(command: &mut Command, limit: Duration) -> Result<Report> {
    let name = Path::new(command.get_program()).display().to_string();
    // A file cannot fill up, as a pipe would while this waits.
    let mut output = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(output.try_clone()?);
    let mut child = command.spawn().with_context(|| name.clone())?;
    let start = Instant::now();
    while child.try_wait()?.is_none() {
        if start.elapsed() > limit {
            child.kill()?;
            child.wait()?;
            bail!("it took over {} s", limit.as_secs());
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    let status = child.wait()?;
    ensure!(status.success(), "{name} ended with {status}");
    output.rewind()?;
    serde_json::from_reader(std::io::BufReader::new(output)).context("its report is not valid")
}
