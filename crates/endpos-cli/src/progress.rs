use std::time::{Duration, Instant};

use endpos::Progress;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that is done sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);

/// A bar on standard error, if that is a terminal. It is wiped when dropped.
pub(crate) struct ProgressLine {
    bar: ProgressBar,
    started: Instant,
}

impl ProgressLine {
    pub(crate) fn new(quiet: bool) -> Self {
        let target =
            if quiet { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() };
        let style = ProgressStyle::with_template("{msg:18} {wide_bar} {percent:>3}% {elapsed:>4}");
        let bar = ProgressBar::with_draw_target(None, target);
        Self { bar: bar.with_style(style.expect("the template is valid")), started: Instant::now() }
    }

    pub(crate) fn show(&self, progress: Progress) {
        if self.started.elapsed() >= PATIENCE {
            self.bar.update(|bar| {
                bar.set_len(progress.total());
                bar.set_pos(progress.done());
            });
            self.bar.set_message(progress.phase());
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.bar.length().is_some() {
            self.bar.finish_and_clear();
        }
    }
}
