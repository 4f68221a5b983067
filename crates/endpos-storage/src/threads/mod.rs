//! Work for the caller's thread pool, or for this thread alone without the `rayon` feature.

mod fork;
#[cfg(feature = "rayon")]
mod pool;

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub use fork::{Lazy, PerProcess, process_id};

/// The entries of a table that one thread takes at a time in a plain pass over it: well under a
/// millisecond of work, but far more than handing it over costs.
pub const TASK: usize = 1 << 17;

static INSISTS: AtomicBool = AtomicBool::new(false);

/// Why the pool could not be started.
#[derive(Clone, Debug)]
pub struct NoThreads {
    /// How many of its threads had been started by then.
    pub started: usize,
    /// What the system said.
    pub cause: String,
}

/// Starts the pool now and with so many threads, unless it has been used before.
///
/// # Errors
///
/// If the system refuses them.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn start_threads(count: usize) -> Result<(), NoThreads> {
    #[cfg(feature = "rayon")]
    pool::start(count)?;
    Ok(())
}

/// From now on, work whose pool cannot be started unwinds with [`NoThreads`], instead of going on
/// with one thread. That is for a program that can tell its user, since the attempt may have used
/// up the address space.
///
/// Starting the pool beforehand would fail the calls that need none as well.
pub fn insist_on_threads() {
    INSISTS.store(true, Relaxed);
}

/// How many threads [`map_on_threads`] can use.
pub fn thread_count() -> usize {
    #[cfg(feature = "rayon")]
    return pool::size();
    #[cfg(not(feature = "rayon"))]
    1
}

/// The result of `work` on each task, in the tasks' order.
///
/// This thread starts at once, and each thread takes the next task when it is free. So on a busy
/// machine, a thread that gets no time holds up one task at most. A single task leaves the pool
/// alone.
pub fn map_on_threads<T: Send, R: Send>(
    tasks: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    // This is compiled for every closure that it is given, so it keeps to plain loops, which are
    // far less code than `collect`.
    let mut cells = Vec::new();
    for task in tasks {
        cells.push((Some(task), None));
    }
    let task_count = cells.len();
    let waiting = Mutex::new(cells.iter_mut());
    let take = || waiting.lock().ok()?.next();
    on_threads(task_count, &|| {
        while let Some((task, result)) = take() {
            *result = task.take().map(&work);
        }
    });
    let mut results = Vec::with_capacity(task_count);
    for (_, result) in &mut cells {
        results.push(result.take().expect("a task that fails takes its caller with it"));
    }
    results
}

/// Splits the first `len` elements off a slice, for a task to write.
///
/// # Panics
///
/// If it has fewer.
pub fn take_front<'a, T>(slice: &mut &'a mut [T], len: usize) -> &'a mut [T] {
    slice.split_off_mut(..len).expect("the tasks' lengths sum to the table's")
}

/// Runs `work` here, and on as many of the pool's threads as there are other tasks for.
fn on_threads(task_count: usize, work: &(dyn Fn() + Sync)) {
    let helpers = if task_count > 1 { task_count.min(thread_count()) - 1 } else { 0 };
    if helpers > 0 {
        #[cfg(feature = "rayon")]
        return pool::share(helpers, work);
    }
    work();
}
