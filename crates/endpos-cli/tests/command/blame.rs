//! A panic or a lack of threads is put down to its true cause.

use std::fs;

use crate::folder::{Folder, random};

fn with_a_text(len: usize, structure: &str) -> Folder {
    let mut below = random(1);
    let text: Vec<_> = (0..len).map(|_| b"ab"[below(2)]).collect();
    let folder = Folder::with(&[("text", &text)]);
    folder.piped(&format!("index text --structure {structure} -o index"), b"");
    folder
}

#[test]
fn a_panic_is_our_bug_unless_the_checksums_were_skipped() {
    let folder = with_a_text(3000, "automaton");
    let whole = fs::read(folder.path().join("index")).unwrap();
    let message = |line: &str| String::from_utf8(folder.run(line, b"").stderr).unwrap();
    let unchecked = (whole.len() / 4..whole.len() - 2000).step_by(2000).find_map(|start| {
        let mut bytes = whole.clone();
        bytes[start..][..2000].fill(0x7f);
        fs::write(folder.path().join("bad"), bytes).unwrap();
        // Saving gives the damage checksums of its own, and so makes a panic that no check explains.
        let is_saved = folder.run("index bad --no-verify -o saved", b"").status.success();
        Some(message("match bad --no-verify --query text"))
            .filter(|message| is_saved && message.contains("panic"))
    });
    let [unchecked, checked] = [unchecked.unwrap(), message("match saved --query text")];
    assert!(unchecked.starts_with("endpos: bad: was opened without its checksums"), "{unchecked}");
    assert!(checked.starts_with("endpos: this is a bug in endpos"), "{checked}");
    for message in [unchecked, checked] {
        let (_, after_file) = message.split_once(".rs:").unwrap();
        assert!(after_file.starts_with(char::is_numeric), "{message}");
        assert!(message.contains("`endpos verify`") && message.lines().count() == 1, "{message}");
    }
}

#[test]
#[cfg(all(target_os = "linux", feature = "rayon"))]
fn threads_that_cannot_start_are_named_with_a_remedy() {
    let folder = with_a_text(300_000, "array");
    let run = |line: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!("ulimit -v 500000; exec \"$0\" {line}")]);
        shell.arg(env!("CARGO_BIN_EXE_endpos")).env("RAYON_NUM_THREADS", "256");
        shell.current_dir(folder.path()).output().unwrap()
    };
    for line in ["count index -p a", "count text -p a", "count text -p a --threads 300"] {
        let output = run(line);
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), message.lines().count()), (Some(2), 1), "{message}");
        assert!(message.starts_with("endpos: cannot start all threads"), "{message}");
        assert!(message.contains("ulimit -v") && message.contains("--threads"), "{message}");
    }
    assert_eq!(run("count index -p '' --threads 1").stdout, b"\t300001\n");
    // So little work needs no threads.
    assert_eq!(run("count --text banana -p an").stdout, b"an\t2\n");
}

#[test]
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
fn one_thread_needs_no_other() {
    let folder = with_a_text(300_000, "array");
    let mut command = folder.command("count index -p '' --threads 1");
    // No system has room for a stack of this size.
    let output = command.env("RUST_MIN_STACK", "1000000000000000000").output().unwrap();
    assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"\t300001\n"[..], &b""[..]));
}
