//! Saves that are stopped, and saves on several threads.

use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use std::{env, fs};

use endpos::prelude::*;
use endpos::{ErrorKind, Options, Verification};
use endpos_tests::files::{Scratch, map};
use endpos_tests::texts::{natural, numbers};

use super::{each_structure, small_text};

#[test]
fn files_do_not_depend_on_threads() {
    // Large enough for tables of several blocks.
    let (scratch, text) = (Scratch::on_disk(), Text::from(natural::<u8>(300_000, 30, 1)));
    for &structure in Structure::ALL {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| Index::new(&text, structure)?.save(&scratch.path)).unwrap();
            fs::read(&scratch.path).unwrap()
        });
        assert!(one == three, "{structure}");
    }
}

#[test]
fn cancelling_at_any_report_keeps_the_old_file() {
    let scratch = Scratch::in_memory();
    for index in each_structure(&small_text::<u8>()) {
        scratch.write(b"old");
        let cancelled_at = |last: &usize| {
            let (seen, stop) = (AtomicUsize::new(0), AtomicBool::new(false));
            let count = |_| stop.store(seen.fetch_add(1, Relaxed) >= *last, Relaxed);
            let options = Options::new().on_progress(count).cancel_on(&stop);
            let Err(error) = index.save_with(&scratch.path, &options) else { return false };
            assert_eq!(error.kind(), ErrorKind::Cancelled);
            assert_eq!(fs::read(&scratch.path).unwrap(), b"old");
            assert_eq!(scratch.files().len(), 1);
            true
        };
        assert!((0..).take_while(cancelled_at).count() > 10);
        assert_eq!(Index::open(&scratch.path).unwrap().text(), index.text());
    }
}

/// Tells a test that it is running as its own child process, and where to save.
const CHILD: &str = "ENDPOS_TEST_SAVE_TO";

/// Makes a command, whose last argument is this program, run the current test as a child.
fn as_child<'a>(command: &'a mut Command, scratch: &Scratch) -> &'a mut Command {
    let test = std::thread::current().name().unwrap().to_owned();
    command.args(["--exact", &test]).env(CHILD, &scratch.path).stdout(Stdio::null())
}

#[test]
fn saves_killed_at_random_moments_lose_nothing() {
    let texts = [1, 2].map(|seed| Text::from(natural::<u8>(20_000, 30, seed)));
    if let Some(path) = env::var_os(CHILD) {
        let arrays = texts.map(|text| SuffixArray::new(text).unwrap());
        return arrays.iter().cycle().take(100_000).for_each(|array| array.save(&path).unwrap());
    }
    for delay in numbers(1).take(30).map(|number| number as u64 % 8000) {
        let scratch = Scratch::on_disk();
        let mut child =
            as_child(&mut Command::new(env::current_exe().unwrap()), &scratch).spawn().unwrap();
        while !scratch.path.exists() {
            assert!(child.try_wait().unwrap().is_none(), "the child saves until it is killed");
            std::thread::sleep(Duration::from_micros(200));
        }
        std::thread::sleep(Duration::from_micros(delay));
        child.kill().unwrap();
        child.wait().unwrap();

        assert!(texts.contains(map(&scratch, Verification::Checksums).unwrap().text()));
        // Where a new file needs a name before it takes the old one's, that name may be left.
        for left in scratch.files().iter().filter(|&file| *file != scratch.path) {
            assert!(left.file_name().unwrap().to_str().unwrap().starts_with(".endpos-"));
            assert!(Index::open(left).iter().all(|whole| texts.contains(whole.text())));
        }
    }
}

/// A limit on the size of files makes a write fail as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_keeps_the_old_file() {
    if let Some(path) = env::var_os(CHILD) {
        let error =
            SuffixArray::new(natural::<u8>(20_000, 30, 1)).unwrap().save(&path).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Io, Some(path.as_ref())));
        return fs::write(error.path().unwrap().with_extension("log"), error.to_string()).unwrap();
    }
    let scratch = Scratch::on_disk();
    scratch.write(b"old");
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"trap '' XFSZ; ulimit -f 50; exec "$0" "$@""#]);
    assert!(as_child(shell.arg(env::current_exe().unwrap()), &scratch).status().unwrap().success());

    let message = fs::read_to_string(scratch.path.with_extension("log")).unwrap();
    assert!(message.contains("index.endpos: cannot write: "), "{message}");
    assert_eq!(fs::read(&scratch.path).unwrap(), b"old");
    assert_eq!(scratch.files().len(), 2);
}
