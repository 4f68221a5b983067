//! A finished index as a source of drafts.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use endpos_core::internal::query::ShardList;
use endpos_core::{Matcher, Symbol};
use endpos_storage::partition_point;

use super::source::{Class, Source, Step};
use crate::DocumentId;

/// The followers that are remembered of a string that has more.
const KEPT: usize = 32;
/// The most strings whose followers are remembered, and the most tokens of one.
const STRINGS: usize = 1 << 16;
const LONGEST: usize = 64;

/// A text that does not change, for [`DraftCache::corpus`](super::DraftCache::corpus). Every
/// finished index is one, and so are shards, whatever their type of symbol.
///
/// Only endpos implements it. Its hidden items are outside the compatibility promise.
pub trait DraftCorpus: Send + Sync {
    /// How often these tokens occur in a row.
    #[doc(hidden)]
    fn __count(&self, tokens: &[u32]) -> usize;

    /// Each token that follows them, with its count, in any order.
    #[doc(hidden)]
    fn __followers(&self, tokens: &[u32]) -> Vec<(u32, usize)>;
}

fn symbols<S: Symbol>(tokens: &[u32]) -> Option<Vec<S>> {
    tokens.iter().map(|&token| S::from_number(token)).collect()
}

impl<M: Matcher + Send> DraftCorpus for M {
    fn __count(&self, tokens: &[u32]) -> usize {
        symbols(tokens).map_or(0, |pattern| ShardList::of(self).count(&pattern))
    }

    fn __followers(&self, tokens: &[u32]) -> Vec<(u32, usize)> {
        let Some(pattern) = symbols(tokens) else { return Vec::new() };
        let followers = ShardList::of(self).continuations(&pattern);
        followers.map(|(symbol, count)| (symbol.into(), count)).collect()
    }
}

type Followers = Vec<(u32, usize)>;

pub(super) struct Corpus {
    index: Arc<dyn DraftCorpus>,
    /// An index can only list all followers, so the most frequent of wide strings are kept. A
    /// draft does without them rather than wait for another thread.
    /// Keys start with the length, so that the longest, and so the rarest, make room for others.
    wide: RwLock<BTreeMap<(usize, Vec<u32>), Followers>>,
}

impl Corpus {
    pub(super) fn new(index: Arc<dyn DraftCorpus>) -> Self {
        Self { index, wide: RwLock::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        let wide = self.wide.read().unwrap_or_else(PoisonError::into_inner);
        wide.iter()
            .map(|((_, string), kept)| size_of_val(&string[..]) + size_of_val(&kept[..]))
            .sum()
    }

    /// At least the first `limit` followers, by descending count and then by token.
    fn followers(&self, string: &[u32], least: usize, limit: usize) -> Followers {
        if let Ok(wide) = self.wide.try_read()
            && let Some(kept) = wide.get(&(string.len(), string.to_vec()))
            && (limit <= KEPT || kept[KEPT - 1].1 < least)
        {
            return kept.clone();
        }
        let mut all = self.index.__followers(string);
        let rank = |&(token, count): &(u32, usize)| (Reverse(count), token);
        let wanted = limit.max(KEPT);
        if all.len() > wanted {
            all.select_nth_unstable_by_key(wanted, rank);
            all.truncate(wanted);
        }
        all.sort_unstable_by_key(rank);
        if all.len() >= KEPT
            && string.len() <= LONGEST
            && let Ok(mut wide) = self.wide.try_write()
        {
            if wide.len() == STRINGS {
                wide.pop_last();
            }
            wide.insert((string.len(), string.to_vec()), all[..KEPT].to_vec());
        }
        all
    }

    /// The class whose longest string this is, if it is not empty. It occurs.
    fn class(&self, string: &[u32]) -> Option<Class<Vec<u32>>> {
        let longest = Some(string.len()).filter(|&len| len > 0)?;
        let count_last = |len: usize| self.index.__count(&string[longest - len..]);
        let count = count_last(longest);
        let shortest = partition_point(1..longest, |len| count_last(len) > count);
        Some(Class { place: string.to_vec(), count, shortest, longest })
    }
}

impl Source for Corpus {
    /// The string itself, since each structure has places of its own kind.
    type Place = Vec<u32>;

    fn longest(&self, context: &[u32], _: DocumentId) -> Option<Class<Vec<u32>>> {
        let last = |len: usize| &context[context.len() - len..];
        let occurs = |len| self.index.__count(last(len)) > 0;
        // Galloping keeps the cost near the match's length, however long the context is.
        let mut end = 1;
        while end <= context.len() && occurs(end) {
            end *= 2;
        }
        self.class(last(partition_point(end / 2 + 1..end.min(context.len() + 1), occurs) - 1))
    }

    fn shorter(&self, class: &Class<Vec<u32>>) -> Option<Class<Vec<u32>>> {
        self.class(&class.place[class.longest + 1 - class.shortest..])
    }

    fn best(&self, string: &Vec<u32>) -> Option<Step<Vec<u32>>> {
        self.top(string, 1, 1).pop()
    }

    fn top(&self, string: &Vec<u32>, least: usize, limit: usize) -> Vec<Step<Vec<u32>>> {
        let followers = self.followers(string, least, limit).into_iter();
        let step = |(token, count)| Step { token, count, place: [string, &[token][..]].concat() };
        followers.take_while(|&(_, count)| count >= least).take(limit).map(step).collect()
    }
}
