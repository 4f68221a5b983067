//! A vector that grows without moving its elements, for those that a `Table` cannot hold because
//! they own memory.

use std::ops::{Index, IndexMut};

const CHUNK: usize = 1024;

#[derive(Clone)]
pub(crate) struct Chunked<T> {
    /// None is empty, and all but the last are full.
    chunks: Vec<Vec<T>>,
}

impl<T> Chunked<T> {
    pub(crate) fn len(&self) -> usize {
        self.chunks.last().map_or(0, |last| (self.chunks.len() - 1) * CHUNK + last.len())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.chunks.is_empty()
    }

    pub(crate) fn push(&mut self, value: T) {
        match self.chunks.last_mut() {
            Some(last) if last.len() < CHUNK => last.push(value),
            _ => self.chunks.push(vec![value]),
        }
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &T> + Clone {
        self.chunks.iter().flatten()
    }

    /// Drops elements from the end while the allowance lasts. `empty` first takes what an
    /// element owns off the allowance, and gives it back if it may be too much to drop at once.
    pub(crate) fn give_back(&mut self, allowance: &mut usize, empty: impl Fn(&mut T, &mut usize)) {
        while let Some(chunk) = self.chunks.last_mut() {
            chunk.last_mut().into_iter().for_each(|last| empty(last, allowance));
            if *allowance == 0 {
                return;
            }
            *allowance = allowance.saturating_sub(size_of::<T>());
            chunk.pop();
            if chunk.is_empty() {
                self.chunks.pop();
            }
        }
    }

    /// Without what the elements own.
    pub(crate) fn bytes(&self) -> usize {
        self.len() * size_of::<T>()
    }
}

impl<T> Default for Chunked<T> {
    fn default() -> Self {
        Self { chunks: Vec::new() }
    }
}

impl<T> Index<usize> for Chunked<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        &self.chunks[index / CHUNK][index % CHUNK]
    }
}

impl<T> IndexMut<usize> for Chunked<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.chunks[index / CHUNK][index % CHUNK]
    }
}
