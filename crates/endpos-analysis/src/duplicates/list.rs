//! Lists of values that may be too long for memory.

use std::io::{self, Write};
use std::marker::PhantomData;
use std::ops::Range;
use std::path::{Path, PathBuf};

use bytemuck::Pod;
use endpos_core::internal::error::Fault;
use endpos_storage::{Replacement, Scratch, ScratchRoom, take_front};

use crate::Error;

fn explain(action: &'static str, cause: io::Error, place: &Path) -> Error {
    Fault::in_file(Fault::io(action, cause), place)
}

/// Values of one type, by index: in one [`Scratch`] that grows, or in some files end to end.
pub(super) struct List<T> {
    /// Each with the index of its first value.
    parts: Vec<(u64, Scratch)>,
    /// Where they are, if not among the temporary files.
    folder: Option<PathBuf>,
    values: PhantomData<T>,
}

impl<T: Pod> List<T> {
    const WIDTH: u64 = size_of::<T>() as u64;

    pub(super) fn new(room: &ScratchRoom) -> Self {
        Self { parts: vec![(0, room.scratch())], folder: None, values: PhantomData }
    }

    /// Adds a file that was [saved](Self::save) to those that are read, and gives its indices.
    pub(super) fn attach(&mut self, path: &Path, room: &ScratchRoom) -> Result<Range<u64>, Error> {
        let start = self.len();
        let file = room.open(path).map_err(|cause| explain("open a scratch file", cause, path))?;
        self.parts.push((start, file));
        self.folder = path.parent().map(Path::to_owned);
        Ok(start..self.len())
    }

    /// Writes all values to a file, which appears whole or not at all.
    pub(super) fn save(&self, path: &Path) -> Result<(), Error> {
        const BATCH: u64 = 1 << 16;
        let in_file = |cause| explain("write a scratch file", cause, path);
        let mut file = Replacement::create(path).map_err(in_file)?;
        let mut values = Vec::new();
        for batch in 0..self.len().div_ceil(BATCH) {
            self.read(batch * BATCH..self.len().min((batch + 1) * BATCH), &mut values)?;
            file.write_all(bytemuck::cast_slice(&values)).map_err(in_file)?;
        }
        file.commit().map_err(in_file)
    }

    pub(super) fn len(&self) -> u64 {
        self.parts.last().map_or(0, |(first, part)| first + part.size() / Self::WIDTH)
    }

    fn explain(&self, action: &'static str, cause: io::Error) -> Error {
        explain(action, cause, &self.folder.clone().unwrap_or_else(std::env::temp_dir))
    }

    /// Appends values to a list that has no file attached, and gives their indices.
    pub(super) fn append(&self, values: &[T]) -> Result<Range<u64>, Error> {
        let start = self.parts[0].1.append(bytemuck::cast_slice(values));
        let start =
            start.map_err(|cause| self.explain("write a scratch file", cause))? / Self::WIDTH;
        Ok(start..start + values.len() as u64)
    }

    /// Replaces `values` by those with some indices.
    pub(super) fn read(&self, indices: Range<u64>, values: &mut Vec<T>) -> Result<(), Error> {
        values.resize((indices.end - indices.start) as usize, T::zeroed());
        let mut rest = &mut values[..];
        while !rest.is_empty() {
            let start = indices.end - rest.len() as u64;
            let place = self.parts.partition_point(|&(first, _)| first <= start);
            let (first, part) = &self.parts[place - 1];
            let end = self.parts.get(place).map_or(indices.end, |next| next.0.min(indices.end));
            let own = take_front(&mut rest, (end - start) as usize);
            let read = part.read((start - first) * Self::WIDTH, bytemuck::cast_slice_mut(own));
            read.map_err(|cause| self.explain("read a scratch file", cause))?;
        }
        Ok(())
    }

    pub(super) fn get(&self, index: u64) -> Result<T, Error> {
        let mut values = Vec::new();
        self.read(index..index + 1, &mut values).map(|()| values[0])
    }

    /// The first of some indices whose value is not `is_before`. The values must be in that order.
    pub(super) fn partition_point(
        &self,
        Range { mut start, mut end }: Range<u64>,
        is_before: impl Fn(T) -> bool,
    ) -> Result<u64, Error> {
        while start < end {
            let middle = start.midpoint(end);
            if is_before(self.get(middle)?) { start = middle + 1 } else { end = middle }
        }
        Ok(start)
    }

    /// Reads values in order, `batch` at a time.
    pub(super) fn reader(&self, indices: Range<u64>, batch: usize) -> Reader<'_, T> {
        Reader { list: self, unread: indices, batch: batch as u64, values: Vec::new(), taken: 0 }
    }
}

pub(super) struct Reader<'a, T> {
    list: &'a List<T>,
    unread: Range<u64>,
    batch: u64,
    values: Vec<T>,
    taken: usize,
}

impl<T: Pod> Reader<'_, T> {
    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<T>, Error> {
        if self.taken == self.values.len() {
            let end = self.unread.end.min(self.unread.start + self.batch);
            let indices = std::mem::replace(&mut self.unread.start, end)..end;
            self.taken = 0;
            self.list.read(indices, &mut self.values)?;
        }
        let value = self.values.get(self.taken).copied();
        self.taken += usize::from(value.is_some());
        Ok(value)
    }
}
