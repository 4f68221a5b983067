#![allow(unsafe_code)]

use std::alloc::{Layout, handle_alloc_error};
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut, Range};
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use bytemuck::checked::try_cast_slice;
use bytemuck::{CheckedBitPattern, Pod, Zeroable};

use super::mapping::Mapping;
use super::pages::Pages;
use crate::map_on_threads;

/// The one storage type: a growable array of plain values, on the heap while it is small and in
/// huge pages once it is large, or else a part of a mapped file.
///
/// Every structure is a few tables that hold indices and no pointers. Queries see only slices, at
/// no cost for asking where the memory came from, so the same code can run on any backing.
///
/// A table in a file is read-only. Whatever changes its length first copies it to memory of its
/// own, but before its elements are changed in place, [`detach`](Self::detach) must do that.
pub struct Table<T> {
    // Invariant: `start` points at `capacity` aligned elements that `memory` owns and that nothing
    // else refers to. The first `len` of them are initialised. In a file, `start` points at `len`
    // valid elements that `memory` keeps mapped, and `capacity` is 0: none may be written.
    start: NonNull<T>,
    len: usize,
    capacity: usize,
    memory: Memory<T>,
}

enum Memory<T> {
    Heap(Vec<MaybeUninit<T>>),
    Pages(Pages),
    File(#[expect(dead_code, reason = "it keeps the file mapped")] Arc<Mapping>),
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
            _ => table.resize(len, T::zeroed()),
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
        let needed = self.len.saturating_add(more);
        if needed > self.capacity {
            // Pages grow without a copy, so small steps cost little, and they keep the addresses that
            // a table takes close to its memory. A process may be limited in those.
            let step = match self.memory {
                Memory::Pages(_) => self.capacity / 8,
                _ => self.capacity,
            };
            self.reallocate(needed.max(self.capacity + step));
        }
    }

    /// Makes room for the `more` elements that are all that will come, in no more memory than they
    /// need: the last huge page, which they would not fill, is left to small ones.
    pub fn reserve_last(&mut self, more: usize) {
        // A sum that wrapped would leave less room than there are elements. No table can have
        // `usize::MAX` of them, so `reallocate` refuses that, and any length whose bytes overflow.
        let len = self.len.saturating_add(more);
        self.reallocate(len);
        if let Memory::Pages(pages) = &mut self.memory {
            self.capacity = len;
            pages.truncate(len * size_of::<T>());
        }
    }

    /// Copies a table that is in a file to memory of its own.
    pub fn detach(&mut self) {
        if let Memory::File(_) = self.memory {
            self.reallocate(self.len);
        }
    }

    /// Gives back the room beyond the last element.
    pub fn shrink_to_fit(&mut self) {
        self.reallocate(self.len);
    }

    /// Frees about `allowance` bytes from the end of a table that is no longer needed, and takes
    /// them off the allowance. Dropping a large table at once takes milliseconds.
    pub fn give_back(&mut self, allowance: &mut usize) {
        let bytes = self.bytes().min(*allowance);
        *allowance -= bytes;
        self.len -= bytes.div_ceil(size_of::<T>());
        if self.len == 0 {
            *self = Self::new();
        } else if bytes > 0 {
            self.shrink_to_fit();
        }
    }

    /// The `more` elements after the last.
    #[inline]
    fn spare(&mut self, more: usize) -> &mut [MaybeUninit<T>] {
        self.reserve(more);
        // SAFETY: `len + more <= capacity` after reserving, and the elements may be uninitialised.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr().add(self.len).cast(), more) }
    }

    /// Moves to memory for at least `capacity` elements. Every change of capacity passes here, so
    /// this checks what the invariant needs of it, before anything has changed.
    #[cold]
    fn reallocate(&mut self, capacity: usize) {
        assert!(capacity >= self.len, "a table keeps room for its elements");
        let layout = Layout::array::<T>(capacity).expect("a table fits in the address space");
        match &mut self.memory {
            Memory::File(_) => {
                let mapped = std::mem::take(self);
                self.reserve(capacity);
                return self.extend_from_slice(&mapped);
            }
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
            Memory::File(_) => unreachable!("the table has left its file"),
        };
    }
}

/// Tables that several threads build.
impl<T: Copy + Send + Sync> Table<T> {
    /// Appends the values of a table that another thread built, each changed by `renumber`. They
    /// move from the back, and that table shrinks meanwhile, so few are in memory twice.
    pub fn append(&mut self, mut part: Self, renumber: impl Fn(T) -> T + Sync) {
        let len = part.len;
        let piece = (2 << 20) / size_of::<T>();
        let room = self.spare(len);
        while part.len > 0 {
            let start = (part.len - 1) / (4 * piece) * (4 * piece);
            let pieces = room[start..part.len].chunks_mut(piece).zip(part[start..].chunks(piece));
            map_on_threads(pieces, |(room, values)| {
                for (element, &value) in room.iter_mut().zip(values) {
                    element.write(renumber(value));
                }
            });
            part.len = start;
            part.shrink_to_fit();
        }
        self.len += len;
    }

    /// A table of words, for threads to write at random.
    pub fn shared(&mut self) -> &[AtomicU32]
    where
        T: Pod,
    {
        const { assert!(align_of::<AtomicU32>() == align_of::<u32>()) };
        let words: &mut [u32] = bytemuck::cast_slice_mut(self);
        // SAFETY: the two types have one layout, and the table stays borrowed exclusively.
        unsafe { std::slice::from_raw_parts(words.as_mut_ptr().cast(), words.len()) }
    }
}

/// Tables from files. Each gives `None` unless the bytes are a whole number of valid elements.
impl<T: CheckedBitPattern> Table<T> {
    /// The table that is in a range of a mapped file.
    pub fn in_file(mapping: &Arc<Mapping>, range: Range<usize>) -> Option<Self> {
        let elements: &[T] = try_cast_slice(&mapping.bytes()[range]).ok()?;
        let start = NonNull::from(elements).cast();
        let len = elements.len();
        Some(Self { start, len, capacity: 0, memory: Memory::File(Arc::clone(mapping)) })
    }

    /// The table of the `bytes` bytes that `fill` writes.
    ///
    /// # Errors
    ///
    /// If `fill` fails.
    pub fn filled<E>(
        bytes: usize,
        fill: impl FnOnce(&mut [u8]) -> Result<(), E>,
    ) -> Result<Option<Self>, E> {
        let mut table = Self::new();
        let len = bytes.div_ceil(size_of::<T>());
        table.reserve(len);
        let start = table.start.as_ptr().cast::<u8>();
        if let Memory::Heap(_) = table.memory {
            // SAFETY: the table has room for `len` elements, which are at least `bytes` bytes.
            unsafe { start.write_bytes(0, bytes) };
        }
        // SAFETY: the table owns these bytes, and they are initialised: new pages hold zeros.
        let room = unsafe { std::slice::from_raw_parts_mut(start, bytes) };
        fill(room)?;
        let are_valid = try_cast_slice::<u8, T>(room).is_ok();
        Ok(are_valid.then(|| {
            table.len = len;
            table
        }))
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
        assert!(self.len <= self.capacity, "a table is detached from its file before it changes");
        // SAFETY: the invariant, the elements are not in a file, and the borrow is exclusive.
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
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::Table;

    #[test]
    fn contents_survive_every_move() {
        let mut table = Table::new();
        let mut model = Vec::new();
        for len in [0, 1, 100, 7, 200_000, 300_000, 3_000_000, 5, 0, 600_000] {
            for value in model.len()..len {
                table.push(value as u32);
                model.push(value as u32);
            }
            table.resize(len + 2, 9);
            model.resize(len + 2, 9);
            table.reserve_last(2);
            table.extend_from_slice(&[1, 2, 3]);
            model.extend_from_slice(&[1, 2, 3]);
            table.shrink_to_fit();
            assert!(*table == *model && *table.clone() == *model, "at {len}");
        }
    }

    /// The message tells the table's own check, which a release has too, from an overflow check.
    #[test]
    fn room_beyond_the_address_space_is_refused() {
        let requests: [fn(&mut Table<u32>, usize); 5] = [
            Table::reserve,
            Table::reserve_last,
            |table, len| table.resize(len, 0),
            |table, len| *table = Table::zeroed(len),
            |table, len| *table = std::iter::repeat_n(0, len).collect(),
        ];
        // On the heap, and in pages.
        for len in [3, 600_000] {
            let mut table: Table<u32> = (0..len).collect();
            // The first overflows the sum of the lengths, the second only the number of bytes, and
            // the third only what a slice can span.
            for count in [usize::MAX - 1, usize::MAX / 4 + 1, usize::MAX / 8 + 1] {
                for request in requests {
                    let panic = catch_unwind(AssertUnwindSafe(|| request(&mut table, count)));
                    let message = panic.unwrap_err().downcast::<String>().unwrap();
                    assert!(message.starts_with("a table fits in the address space"), "{message}");
                    assert!(table.len <= table.capacity && table.iter().copied().eq(0..len));
                }
            }
        }
    }

    #[test]
    fn appended_values_keep_their_order() {
        for (front, back) in [(0, 0), (3, 0), (0, 5), (1000, 2 << 20), (700_000, 5_000_001)] {
            let mut table: Table<u32> = (0..front).collect();
            table.append((0..back).collect(), |value| value + front);
            assert!(table.iter().copied().eq(0..front + back), "{front} and {back}");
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
