//! Which threads share the work: the caller's rayon pool, one for a forked process, or none.

use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::{env, io, panic, thread};

use rayon::{Scope, ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use super::{INSISTS, NoThreads, PerProcess};

/// The pool of callers that are not in one.
static DEFAULT: PerProcess<Result<Pool, NoThreads>> = PerProcess::new();

enum Pool {
    /// The one that the caller is in, or else rayon's global pool.
    Current,
    /// For a forked process, whose copy of the global pool has no threads.
    Own(ThreadPool),
    /// The caller alone.
    None,
}

impl Pool {
    fn of_caller() -> &'static Self {
        // On WebAssembly, rayon has its own way to do without threads.
        if cfg!(target_family = "wasm") || rayon::current_thread_index().is_some() {
            return &Self::Current;
        }
        match DEFAULT.get_or_init(|| Self::start(None)) {
            Ok(pool) => pool,
            Err(cause) if INSISTS.load(Relaxed) => panic::resume_unwind(Box::new(cause.clone())),
            Err(_) => &Self::None,
        }
    }

    /// Rayon would start its global pool by itself, but panics if it cannot.
    fn start(count: Option<usize>) -> Result<Self, NoThreads> {
        let mut started = 0;
        let builder = ThreadPoolBuilder::new().num_threads(count.unwrap_or(0));
        let builder = builder.spawn_handler(|thread| spawn(thread).map(|()| started += 1));
        let pool = match DEFAULT.is_inherited() {
            true => builder.build().map(Self::Own),
            false => builder.build_global().map(|()| Self::Current),
        };
        let asked = || count.or_else(|| env::var("RAYON_NUM_THREADS").ok()?.parse().ok());
        pool.or_else(|error| match error.source() {
            // No system call failed: the program has started the global pool before.
            None => Ok(Self::Current),
            Some(_) if asked() == Some(1) => Ok(Self::None),
            Some(cause) => Err(NoThreads { started, cause: cause.to_string() }),
        })
    }
}

/// A thread that gets its stack but then finds no memory aborts the process. So they start one
/// after another, and each only while there is room to spare.
fn spawn(thread: ThreadBuilder) -> io::Result<()> {
    #[cfg(all(unix, feature = "mmap"))]
    {
        const STACK_AND_SPARE: usize = 4 << 20;
        drop(memmap2::MmapMut::map_anon(STACK_AND_SPARE)?);
    }
    let (starting, started) = mpsc::channel::<()>();
    thread::Builder::new().spawn(move || {
        drop(starting);
        thread.run();
    })?;
    let _ = started.recv();
    Ok(())
}

pub(super) fn start(count: usize) -> Result<(), NoThreads> {
    DEFAULT.get_or_init(|| Pool::start(Some(count))).as_ref().map(drop).map_err(Clone::clone)
}

pub(super) fn size() -> usize {
    match Pool::of_caller() {
        Pool::Current => rayon::current_num_threads(),
        Pool::Own(pool) => pool.current_num_threads(),
        Pool::None => 1,
    }
}

/// Runs `work` here, and on so many of the pool's threads.
pub(super) fn share<'a>(helpers: usize, work: &'a (dyn Fn() + Sync)) {
    let share = |scope: &Scope<'a>| {
        (0..helpers).for_each(|_| scope.spawn(|_| work()));
        work();
    };
    match Pool::of_caller() {
        Pool::Current => rayon::in_place_scope(share),
        Pool::Own(pool) => pool.in_place_scope(share),
        Pool::None => work(),
    }
}
