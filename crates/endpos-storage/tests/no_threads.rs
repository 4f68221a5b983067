//! The library in a process that can start no threads.
#![cfg(all(feature = "rayon", target_os = "linux", target_arch = "x86_64"))]

use std::process::Command;
use std::{env, panic};

use endpos_storage::{NoThreads, insist_on_threads, map_on_threads, thread_count};

/// No system has room for a stack of this size.
const STACK: &str = "1000000000000000000";

#[test]
fn the_caller_does_the_work_or_is_told_why_not() {
    if env::var("RUST_MIN_STACK").as_deref() != Ok(STACK) {
        let mut again = Command::new(env::current_exe().unwrap());
        again.arg("--test-threads=1").envs([("RUST_MIN_STACK", STACK), ("RAYON_NUM_THREADS", "4")]);
        let output = again.output().unwrap();
        assert!(output.status.success(), "{output:?}");
        return;
    }
    assert_eq!((map_on_threads(1..4, |task| task * 2), thread_count()), (vec![2, 4, 6], 1));
    insist_on_threads();
    let refusal = panic::catch_unwind(thread_count).unwrap_err();
    assert_eq!(refusal.downcast_ref::<NoThreads>().unwrap().started, 0);
}
