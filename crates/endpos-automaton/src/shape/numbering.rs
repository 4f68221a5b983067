use std::ops::Range;

use endpos_core::internal::file::{Contents, Loader};
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, narrow};

/// Numbers one run of slots in each document, without gaps.
///
/// The automaton and the tree store a leaf for every slot but show only those that occur once,
/// which are the last or the first few of a document. This gives them dense ids.
#[derive(Clone, PartialEq, Eq)]
pub struct SlotNumbers {
    /// Each run's first number and first slot, then the number after the last.
    runs: Table<[u32; 2]>,
}

impl SlotNumbers {
    /// Numbers the slots of `runs`, one for each document, from `first` on.
    pub fn new(first: usize, runs: impl Iterator<Item = Range<usize>>) -> Self {
        let mut next = first;
        let number = |run: Range<usize>| {
            next += run.len();
            [narrow(next - run.len()), narrow(run.start)]
        };
        Self { runs: runs.chain(std::iter::once(0..0)).map(number).collect() }
    }

    /// The numbers in use.
    #[inline]
    pub fn numbers(&self) -> Range<usize> {
        self.runs[0][0] as usize..self.runs[self.runs.len() - 1][0] as usize
    }

    /// The number of a slot, if it is in its document's run. O(1).
    #[inline]
    pub fn number<S: Symbol>(&self, tape: &Tape<S>, slot: usize) -> Option<usize> {
        let document = tape.document_of(slot);
        let [first, start] = self.runs[document];
        let number = first as usize + slot.checked_sub(start as usize)?;
        (number < self.runs[document + 1][0] as usize).then_some(number)
    }

    /// The slot of a number. O(log d) for d documents.
    ///
    /// # Panics
    ///
    /// If the number is not in use.
    #[inline]
    pub fn slot(&self, number: usize) -> usize {
        assert!(self.numbers().contains(&number), "id {number} is from another index");
        let after = self.runs.partition_point(|&[first, _]| first as usize <= number);
        let [first, start] = self.runs[after - 1];
        start as usize + (number - first as usize)
    }

    /// Every numbered slot, in order.
    pub fn slots(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.runs.windows(2).flat_map(|pair| {
            let start = pair[0][1] as usize;
            start..start + (pair[1][0] - pair[0][0]) as usize
        })
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.runs.bytes()
    }

    /// Adds the runs to a file.
    pub fn store<'a>(&'a self, name: &'static str, contents: &mut Contents<'a>) {
        contents.table(name, &self.runs);
    }

    /// Takes the runs of so many documents from a file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is damaged.
    pub fn load(name: &str, documents: usize, loader: &mut Loader<'_>) -> Result<Self, Error> {
        Ok(Self { runs: loader.table_of_len(name, documents + 1)? })
    }
}
