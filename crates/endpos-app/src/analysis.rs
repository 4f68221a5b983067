//! The questions about a whole text. Each is the library's of the same name, and needs a single
//! array unless it says that it needs an automaton.

use std::ops::RangeInclusive;

use endpos::analysis::{
    self, CommonFilter, CommonSubstrings, Copies, Duplicate, Factor, RepeatFilter,
    SortedSubstrings, Substring,
};
use endpos::{Options, Position, Symbol};

use crate::any::each;
use crate::indexes::{array, automaton};
use crate::{Indexes, Result, Stream};

impl Indexes {
    /// The longest substring that occurs so many times or more.
    pub fn longest_occurring(&self, times: usize) -> Result<Option<Substring>> {
        Ok(each!(shards = &self.shards => match times {
            2 => analysis::longest_repeat(array(shards)?),
            _ => analysis::longest_occurring(array(shards)?, times),
        }))
    }

    /// The substring, or the repeat, whose length times its count is the greatest.
    pub fn greatest_coverage(&self, must_repeat: bool) -> Result<Option<Substring>> {
        Ok(each!(shards = &self.shards => match must_repeat {
            true => analysis::greatest_repeat_coverage(array(shards)?),
            false => analysis::greatest_coverage(array(shards)?),
        }))
    }

    /// The maximal repeats that a filter passes, in its order.
    pub fn maximal_repeats(
        &self,
        filter: RepeatFilter,
        options: &Options<'_>,
    ) -> Result<Stream<'_, Substring>> {
        each!(shards = &self.shards => {
            Ok(Box::new(analysis::maximal_repeats_with(array(shards)?, filter, options)?))
        })
    }

    /// The number of distinct substrings of each length.
    pub fn distinct_by_length(&self, options: &Options<'_>) -> Result<Vec<u64>> {
        Ok(each!(shards = &self.shards => {
            analysis::distinct_by_length_with(array(shards)?, options)
        })?)
    }

    /// For each k, the k-th of the distinct substrings in order, from 1, if there are so many.
    pub fn sorted_substrings(
        &self,
        ks: &[u64],
        options: &Options<'_>,
    ) -> Result<Vec<Option<Substring>>> {
        each!(shards = &self.shards => {
            let sorted = SortedSubstrings::with_options(array(shards)?, options)?;
            Ok(ks.iter().map(|&k| sorted.kth(k)).collect())
        })
    }

    /// The longest substrings that so many documents or groups share, for every number.
    pub fn common_substrings(
        &self,
        filter: &CommonFilter,
        options: &Options<'_>,
    ) -> Result<CommonSubstrings> {
        Ok(
            each!(shards = &self.shards => CommonSubstrings::with_filter(array(shards)?, filter, options))?,
        )
    }

    /// The ranges that repeats of at least `min_len` symbols cover.
    pub fn duplicates<'a>(
        &'a self,
        min_len: usize,
        copies: Copies,
        options: &Options<'_>,
    ) -> Result<impl Iterator<Item = Duplicate> + Clone + use<'a>> {
        Ok(each!(shards = &self.shards; wrap => {
            wrap(analysis::duplicates_with(array(shards)?, min_len, copies, options)?)
        }))
    }

    /// The greedy LZ77 factors, with their symbols by number.
    pub fn factorize(&self, options: &Options<'_>) -> Result<Stream<'_, Factor<u32>>> {
        fn numbered<S: Symbol>(factor: Factor<S>) -> Factor<u32> {
            match factor {
                Factor::Literal { at, symbol } => Factor::Literal { at, symbol: symbol.into() },
                Factor::Copy { at, len, source } => Factor::Copy { at, len, source },
            }
        }
        each!(shards = &self.shards => {
            Ok(Box::new(analysis::factorize_with(array(shards)?, options)?.map(numbered)))
        })
    }

    /// How many substrings occur so many times without overlapping. It needs an automaton.
    pub fn count_non_overlapping(&self, times: usize, options: &Options<'_>) -> Result<u64> {
        Ok(each!(shards = &self.shards => {
            analysis::count_non_overlapping_with(automaton(shards)?, times, options)
        })?)
    }

    /// Gives the first end position, the lengths and the count of each class of substrings that
    /// occur `min_count` times or more. It needs an automaton.
    pub fn for_each_class(
        &self,
        min_count: usize,
        options: &Options<'_>,
        visit: &mut dyn FnMut(Position, RangeInclusive<usize>, usize),
    ) -> Result<()> {
        Ok(each!(shards = &self.shards => {
            analysis::for_each_class_with(automaton(shards)?, min_count, options, |class| {
                if let Some(end) = class.ends().next() {
                    visit(end, class.lens(), class.count());
                }
            })
        })?)
    }
}
