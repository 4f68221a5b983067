#![allow(unsafe_code)]

use std::alloc::{Layout, handle_alloc_error};
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Zeroable;

use super::pages::Pages;

/// The one storage type: a growable array of plain values, on the heap while it is small and in
/// huge pages once it is large.
///
/// Every structure is a few tables that hold indices and no pointers. Queries see only slices, at
/// no cost for asking where the memory came from, so the same code can run on any backing.
pub struct Table<T> {
    // Invariant: `start` points at `capacity` aligned elements that `memory` owns and that nothing
    // else refers to. The first `len` of them are initialised.
    start: NonNull<T>,
    len: usize,
    capacity: usize,
    memory: Memory<T>,
}

enum Memory<T> {
    Heap(Vec<MaybeUninit<T>>),
    Pages(Pages),
}

// SAFETY: a table owns its elements, as a vector does.
unsafe impl<T: Send> Send for Table<T> {}
// SAFETY: a shared table hands out only shared slices.
unsafe impl<T: Sync> Sync for Table<T> {}

impl<T: Copy> Table<T> {
    /// An empty table. Allocates nothing.
    pub const fn new() -> Self {
        const { assert!(size_of::<T>() > 0 && align_of::<T>() <= 4096) };
        Self { start: NonNull::dangling(), len: 0, capacity: 0, memory: Memory::Heap(Vec::new()) }
    }

    /// A table of `len` zeros.
    pub fn zeroed(len: usize) -> Self
    where
        T: Zeroable,
    {
        let mut table = Self::new();
        table.reserve(len);
        match table.memory {
            // New pages hold zeros, and those are valid elements.
            Memory::Pages(_) => table.len = len,
            Memory::Heap(_) => table.resize(len, T::zeroed()),
        }
        table
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        size_of_val::<[T]>(self)
    }

    /// Appends a value.
    #[inline]
    pub fn push(&mut self, value: T) {
        self.spare(1)[0].write(value);
        self.len += 1;
    }

    /// Appends values.
    #[inline]
    pub fn extend_from_slice(&mut self, values: &[T]) {
        for (element, &value) in self.spare(values.len()).iter_mut().zip(values) {
            element.write(value);
        }
        self.len += values.len();
    }

    /// Cuts the table to `len`, or fills it up to `len` with `value`.
    #[inline]
    pub fn resize(&mut self, len: usize, value: T) {
        self.spare(len.saturating_sub(self.len)).fill(MaybeUninit::new(value));
        self.len = len;
    }

    /// Makes room for `more` elements. In pages, room that is never written takes no memory.
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if more > self.capacity - self.len {
            self.reallocate(self.len.saturating_add(more).max(self.capacity * 2));
        }
    }

    /// Gives back the room beyond the last element.
    pub fn shrink_to_fit(&mut self) {
        self.reallocate(self.len);
    }

    /// The `more` elements after the last.
    #[inline]
    fn spare(&mut self, more: usize) -> &mut [MaybeUninit<T>] {
        self.reserve(more);
        // SAFETY: `len + more <= capacity` after reserving, and the elements may be uninitialised.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr().add(self.len).cast(), more) }
    }

    /// Moves to memory for at least `capacity` elements, which is at least `len`.
    #[cold]
    fn reallocate(&mut self, capacity: usize) {
        let layout = Layout::array::<T>(capacity).expect("a table fits in the address space");
        match &mut self.memory {
            Memory::Pages(pages) => {
                if pages.resize(layout.size()).is_none() {
                    handle_alloc_error(layout);
                }
            }
            Memory::Heap(heap) => match Pages::new(layout.size()) {
                Some(mut pages) => {
                    let target = pages.bytes_mut().as_mut_ptr().cast();
                    // SAFETY: the pages are new, aligned to 4096 bytes, and hold `len` elements.
                    unsafe { self.start.as_ptr().copy_to_nonoverlapping(target, self.len) };
                    self.memory = Memory::Pages(pages);
                }
                None => {
                    heap.reserve_exact(capacity.saturating_sub(heap.len()));
                    // SAFETY: the vector has that capacity, and its elements may be uninitialised.
                    unsafe { heap.set_len(capacity) };
                    heap.shrink_to_fit();
                }
            },
        }
        (self.start, self.capacity) = match &mut self.memory {
            Memory::Heap(heap) => (NonNull::from(&mut heap[..]).cast(), capacity),
            Memory::Pages(pages) => {
                let bytes = NonNull::from(pages.bytes_mut());
                (bytes.cast(), bytes.len() / size_of::<T>())
            }
        };
    }
}

impl<T> Deref for Table<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the invariant.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T> DerefMut for Table<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the invariant, and the table is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl<T: Copy> Default for Table<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Copy> Clone for Table<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::new();
        copy.extend_from_slice(self);
        copy
    }
}

impl<T: Copy> FromIterator<T> for Table<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let values = values.into_iter();
        let mut table = Self::new();
        table.reserve(values.size_hint().0);
        values.for_each(|value| table.push(value));
        table
    }
}

impl<T: PartialEq> PartialEq for Table<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for Table<T> {}

#[cfg(test)]
mod tests {
    use super::Table;

    #[test]
    fn contents_survive_every_move() {
        let (mut table, mut model) = (Table::new(), Vec::new());
        for len in [0, 1, 100, 7, 200_000, 300_000, 3_000_000, 5, 0, 600_000] {
            for value in model.len()..len {
                table.push(value as u32);
                model.push(value as u32);
            }
            table.resize(len + 2, 9);
            model.resize(len + 2, 9);
            table.extend_from_slice(&[1, 2, 3]);
            model.extend_from_slice(&[1, 2, 3]);
            table.shrink_to_fit();
            assert!(*table == *model && *table.clone() == *model, "at {len}");
        }
    }

    #[test]
    fn zeroed_tables_are_zero() {
        for len in [0, 100, 3_000_000] {
            assert!(*Table::<u32>::zeroed(len) == *vec![0; len]);
        }
    }

    #[test]
    fn elements_are_aligned() {
        #[derive(Clone, Copy)]
        #[repr(align(64))]
        struct Line(#[expect(dead_code)] u8);

        let mut table = Table::new();
        for _ in 0..100_000 {
            table.push(Line(1));
            assert!(table.as_ptr().is_aligned());
        }
    }
}
