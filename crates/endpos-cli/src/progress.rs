use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use endpos::Options;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that is done sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

/// Runs `work` with a bar on standard error, if that is a terminal, and wipes the bar after it.
/// The options that it gets report to the bar.
///
/// Another thread draws, so the clock runs on through steps that report nothing.
pub(crate) fn with_progress<T>(
    quiet: bool,
    first_phase: &'static str,
    work: impl FnOnce(Options<'static>) -> T,
) -> T {
    let mut result = None;
    show(quiet, first_phase, Box::new(|shown| result = Some(work(shown))));
    result.expect("the work has run")
}

/// Not generic, so that it is compiled once.
fn show(quiet: bool, first_phase: &'static str, work: Box<dyn FnOnce(Options<'static>) + '_>) {
    if quiet || !io::stderr().is_terminal() {
        return work(Options::new());
    }
    let style = ProgressStyle::with_template("{spinner} {msg:18} {wide_bar} {elapsed:>4}");
    let bar = &ProgressBar::with_draw_target(Some(1), ProgressDrawTarget::hidden())
        .with_style(style.expect("the template is valid"))
        .with_message(first_phase);
    thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        // If the system refuses this thread, the work goes on without a bar.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let mut pause = PATIENCE;
            while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                if std::mem::replace(&mut pause, REDRAW) == PATIENCE {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let bar = bar.clone();
        work(Options::new().on_progress(move |progress| {
            bar.set_message(progress.phase());
            bar.update(|bar| {
                bar.set_len(progress.total());
                bar.set_pos(progress.done());
            });
        }));
    });
}
