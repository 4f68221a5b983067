//! Lets an output that is half written be removed before Ctrl-C ends the command.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};

/// What cancels the work that runs [`deferred`].
pub(crate) static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
static SIGNAL: AtomicI32 = AtomicI32::new(0);

const SIGNALS: &[c_int] = &[
    libc::SIGINT,
    libc::SIGTERM,
    #[cfg(unix)]
    libc::SIGHUP,
];

extern "C" fn record(signal: c_int) {
    SIGNAL.store(signal, SeqCst);
    // A third Ctrl-C ends work that is stuck. `timeout` sends its one signal twice.
    if IS_INTERRUPTED.swap(true, SeqCst) {
        // SAFETY: a handler may call `signal`, and the default action is always valid.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }
}

/// Runs work that watches [`IS_INTERRUPTED`]. A signal meanwhile takes its effect only after the
/// work has returned, and so has dropped its files. The shell still sees a command that was killed.
pub(crate) fn deferred<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: `record` only touches atomics and calls `signal`, and any other action that is set
    // here is one that the process had.
    let set = |signal, action| unsafe { libc::signal(signal, action) };
    let install = |&signal: &c_int| {
        let before = set(signal, record as *const () as libc::sighandler_t);
        // Under `nohup`, a signal that is ignored has to stay so.
        if before == libc::SIG_IGN {
            set(signal, before);
        }
        (signal, before)
    };
    let actions: Vec<_> = SIGNALS.iter().map(install).collect();
    let result = work();
    actions.into_iter().for_each(|(signal, before)| _ = set(signal, before));
    if let signal @ 1.. = SIGNAL.load(SeqCst) {
        // SAFETY: it has no conditions.
        unsafe { libc::raise(signal) };
    }
    result
}
