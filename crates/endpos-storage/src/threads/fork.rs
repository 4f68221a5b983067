//! Values that a forked process never waits for.
//!
//! A child has a copy of every lock, in whatever state it was, but none of the threads that held
//! them. So each process that needs a value gets a cell of its own, at the end of a chain that
//! starts with its ancestors' cells.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::{fmt, iter};

const NOBODY: u32 = 0;

/// A number that tells this process from the one that it was forked from, and is not zero.
pub fn process_id() -> u32 {
    // Only Unix forks, and on WebAssembly the question would panic.
    if cfg!(unix) { std::process::id() } else { 1 }
}

/// A value that each process makes for itself, on first use.
pub struct PerProcess<T> {
    owner: AtomicU32,
    value: OnceLock<T>,
    child: OnceLock<Box<Self>>,
}

impl<T> PerProcess<T> {
    /// One that no process has used.
    pub const fn new() -> Self {
        Self { owner: AtomicU32::new(NOBODY), value: OnceLock::new(), child: OnceLock::new() }
    }

    /// This process's value. Its other threads wait while one makes it.
    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.own_cell().get_or_init(make)
    }

    /// The values that this process's ancestors had finished making when they forked.
    pub fn inherited(&self) -> impl Iterator<Item = &T> {
        let process = process_id();
        let of_others = self.chain().filter(move |link| link.owner.load(Relaxed) != process);
        of_others.filter_map(|link| link.value.get())
    }

    /// Whether an ancestor of this process had begun to make its value.
    #[cfg(feature = "rayon")]
    pub(super) fn is_inherited(&self) -> bool {
        ![NOBODY, process_id()].contains(&self.owner.load(Relaxed))
    }

    fn chain(&self) -> impl Iterator<Item = &Self> {
        iter::successors(Some(self), |link| link.child.get().map(Box::as_ref))
    }

    fn own_cell(&self) -> &OnceLock<T> {
        let process = process_id();
        // Only the last link can be ours. An earlier one may be of a dead process with our number.
        let mut link = self.chain().last().unwrap_or(self);
        loop {
            match link.owner.compare_exchange(NOBODY, process, Relaxed, Relaxed) {
                Err(owner) if owner != process => link = link.child.get_or_init(Box::default),
                _ => return &link.value,
            }
        }
    }
}

impl<T> Default for PerProcess<T> {
    fn default() -> Self {
        Self::new()
    }
}

/// A value that is made on first use, as in a [`OnceLock`]. A child that was forked while it was
/// being made makes it again, where a `OnceLock` would wait for ever.
pub struct Lazy<T>(PerProcess<T>);

impl<T> Lazy<T> {
    /// One without its value.
    pub const fn new() -> Self {
        Self(PerProcess::new())
    }

    /// The value, if it has been made.
    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.0.value.get().or_else(|| self.0.chain().find_map(|link| link.value.get()))
    }

    /// The value. Other threads wait while one makes it.
    #[inline]
    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.0.value.get().unwrap_or_else(|| self.find_or_make(make))
    }

    #[cold]
    fn find_or_make(&self, make: impl FnOnce() -> T) -> &T {
        self.get().unwrap_or_else(|| self.0.get_or_init(make))
    }
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> From<T> for Lazy<T> {
    fn from(value: T) -> Self {
        Self(PerProcess { value: value.into(), ..PerProcess::new() })
    }
}

impl<T: Clone> Clone for Lazy<T> {
    fn clone(&self) -> Self {
        self.get().cloned().map_or_else(Self::new, Self::from)
    }
}

impl<T: fmt::Debug> fmt::Debug for Lazy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Lazy").field(&self.get()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Makes it look as if all that has happened so far was in a parent.
    fn fork<T>(value: &PerProcess<T>) {
        value.chain().for_each(|link| link.owner.store(process_id() + 1, Relaxed));
    }

    #[test]
    fn a_child_does_not_wait_for_what_its_parent_was_making() {
        let lazy = Lazy::new();
        lazy.get_or_init(|| {
            fork(&lazy.0);
            assert_eq!((lazy.get(), lazy.get_or_init(|| 2)), (None, &2));
            fork(&lazy.0);
            assert_eq!((lazy.get_or_init(|| 3), lazy.clone().get()), (&2, Some(&2)));
            1
        });
    }

    #[test]
    fn each_process_has_its_own_value() {
        let value = PerProcess::new();
        for generation in 0..3 {
            assert_eq!(value.get_or_init(|| generation), &generation);
            assert_eq!(value.get_or_init(|| 9), &generation);
            assert!(value.inherited().copied().eq(0..generation));
            fork(&value);
        }
    }
}
