//! An interrupted command leaves nothing behind.

use std::fs;
use std::os::unix::process::ExitStatusExt;

use rustix::process::{Pid, Signal, kill_process};

use crate::folder::nowhere;

#[test]
#[expect(unsafe_code, reason = "the standard library cannot reset a signal")]
fn a_folder_that_is_half_written_is_removed() {
    // A shell's background jobs ignore Ctrl-C, and the command would inherit that.
    // SAFETY: the default action runs no code of this program.
    unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
    let folder = nowhere();
    fs::create_dir(folder.path().join("in")).unwrap();
    // Each is compressed again, which keeps the command writing for a while.
    for file in 0..3000 {
        fs::write(folder.path().join(format!("in/{file}.txt.xz")), "some repeated words").unwrap();
    }
    let names = || folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    for signal in [Signal::INT, Signal::TERM] {
        let mut child = folder.command("duplicates in --min-length 9 -q -o out").spawn().unwrap();
        while names().count() == 1 {
            assert!(child.try_wait().unwrap().is_none());
        }
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_eq!(names().collect::<Vec<_>>(), ["in"]);
    }
}
