//! Work for the caller's thread pool, or for this thread alone without the `rayon` feature.

/// How many threads [`map_on_threads`] can use.
pub fn thread_count() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// The result of `work` on each task, in the tasks' order. A single task stays on this thread.
pub fn map_on_threads<T: Send, R: Send>(
    tasks: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let tasks = Vec::from_iter(tasks);
    #[cfg(feature = "rayon")]
    if tasks.len() > 1 {
        use rayon::prelude::*;
        return tasks.into_par_iter().map(&work).collect();
    }
    tasks.into_iter().map(work).collect()
}
