use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Map, Value};
use tempfile::TempDir;

pub(crate) const STRUCTURES: [&str; 5] = ["automaton", "cdawg", "tree", "array", "succinct"];

pub(crate) const ONE_STRAND: &str = "endpos: note: only the stored strand is searched; \
    --both-strands searches its reverse complement too\n";

/// A folder of files in which to run the command.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        Self(folder)
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    /// Arguments are split at spaces, and `''` is an empty one.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_endpos"));
        command.args(line.split(' ').map(|word| word.trim_matches('\''))).current_dir(self.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, line: &str, stdin: &[u8]) -> Output {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(stdin).unwrap();
        child.wait_with_output().unwrap()
    }

    /// The output of a call that has no note, but for the one that all DNA gets.
    pub(crate) fn piped(&self, line: &str, stdin: &[u8]) -> String {
        let output = self.run(line, stdin);
        assert_eq!(String::from_utf8_lossy(&output.stderr).replace(ONE_STRAND, ""), "", "{line}");
        assert!(output.status.success(), "{line}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// The output, which must be the same from every structure. Only `stats` tells them apart, and
    /// `duplicates` builds none.
    pub(crate) fn lines(&self, line: &str) -> String {
        let output = self.piped(line, b"");
        let is_compared = !line.starts_with("stats") && !line.starts_with("duplicates");
        for structure in STRUCTURES.into_iter().filter(|_| is_compared) {
            assert_eq!(self.piped(&format!("{line} --structure {structure}"), b""), output);
        }
        output
    }

    /// The rows without the keys that `--names` adds to a table, which have tests of their own.
    pub(crate) fn json(&self, line: &str) -> Value {
        let added: &[_] = match line.split(' ').next() {
            Some("mems") => &[],
            Some("find") => &["pattern_name"],
            _ => &["pattern_name", "query_name", "name"],
        };
        let parse = |row| {
            let mut row: Map<String, Value> = serde_json::from_str(row).unwrap();
            row.retain(|key, _| !added.contains(&key.as_str()));
            Value::Object(row)
        };
        self.lines(&format!("{line} --json")).lines().map(parse).collect()
    }

    /// The output and the notes of a call that succeeds.
    pub(crate) fn noted(&self, line: &str, stdin: &[u8]) -> (String, String) {
        let output = self.run(line, stdin);
        let notes = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{line}: {notes}");
        (String::from_utf8(output.stdout).unwrap(), notes)
    }

    pub(crate) fn error(&self, line: &str) -> String {
        let output = self.run(line, b"");
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b""[..]), "{line}");
        assert_eq!(message.lines().count(), 1, "{message}");
        message
    }
}

pub(crate) fn nowhere() -> Folder {
    Folder::with(&[])
}

/// Repeatable pseudo-random numbers below a bound.
pub(crate) fn random(mut state: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    }
}
