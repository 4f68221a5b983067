//! Timing, and the threads that timed work runs on.

use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// The result of some work, and how long it took. Dropping the result is not timed.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

/// The result of `count` operations, and the nanoseconds that each took.
pub fn timed_each<T>(count: usize, work: impl FnOnce() -> T) -> (T, f64) {
    let (result, time) = timed(work);
    (result, time.as_nanos() as f64 / count as f64)
}

/// The time that all threads of this process have spent on a processor. It is known on Linux.
pub fn cpu_time() -> Option<Duration> {
    #[cfg(target_os = "linux")]
    return rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime).try_into().ok();
    #[cfg(not(target_os = "linux"))]
    None
}

/// A pool of so many threads.
///
/// # Errors
///
/// If the system refuses them.
pub fn pool(threads: usize) -> Result<ThreadPool, ThreadPoolBuildError> {
    ThreadPoolBuilder::new().num_threads(threads).build()
}
