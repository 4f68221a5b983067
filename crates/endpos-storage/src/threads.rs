//! Work for the caller's thread pool, or for this thread alone without the `rayon` feature.

use std::sync::Mutex;

/// How many threads [`map_on_threads`] can use.
pub fn thread_count() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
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
    let mut tasks: Vec<_> = tasks.into_iter().map(|task| (Some(task), None)).collect();
    let helpers = if tasks.len() > 1 { tasks.len().min(thread_count()) - 1 } else { 0 };
    let waiting = Mutex::new(tasks.iter_mut());
    let take = || waiting.lock().ok()?.next();
    with_helpers(helpers, &|| {
        while let Some((task, result)) = take() {
            *result = task.take().map(&work);
        }
    });
    tasks.into_iter().filter_map(|(_, result)| result).collect()
}

/// Splits the first `len` elements off a slice, for a task to write.
///
/// # Panics
///
/// If it has fewer.
pub fn take_front<'a, T>(slice: &mut &'a mut [T], len: usize) -> &'a mut [T] {
    slice.split_off_mut(..len).expect("the tasks' lengths sum to the table's")
}

/// Runs `work` here, and on so many of the pool's threads.
fn with_helpers(helpers: usize, work: &(dyn Fn() + Sync)) {
    if helpers > 0 {
        #[cfg(feature = "rayon")]
        return rayon::in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| work()));
            work();
        });
    }
    work();
}
