//! Keeps the most covered of any number of queries, within the page's limits.
//!
//! The list is the first so many queries by rank, and the texts are those of the longest start of
//! the list that fits. A query that misses either can never get back in, since later ones only push
//! it further down. So the outcome does not depend on the order in which they come.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use endpos::Position;
use endpos_drawing::overlap::{Detail, Query};

use super::Limits;

/// A query's place: by covered share, then by covered symbols, then by number. The least is first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// In units of 2⁻⁶⁴, which tells apart any two shares of lengths below 2³².
    share: Reverse<u128>,
    covered: Reverse<usize>,
    number: usize,
}

impl Rank {
    pub(super) fn new(covered: usize, len: usize, number: usize) -> Self {
        let share = ((covered as u128) << 64) / len.max(1) as u128;
        Self { share: Reverse(share), covered: Reverse(covered), number }
    }
}

/// A query's text and spans, which have no sources yet.
pub(super) struct Shown {
    pub(super) detail: Detail,
    /// Each span's first occurrence, by which its symbols are found again.
    pub(super) firsts: Vec<Position>,
}

pub(super) struct Ranking {
    limits: Limits,
    listed: BTreeMap<Rank, Query>,
    shown: BTreeMap<Rank, Shown>,
    /// The sum of [`Detail::bytes`] over those.
    text_bytes: usize,
    /// The first query whose text did not fit. No later one's is shown, however short.
    first_hidden: Option<Rank>,
}

impl Ranking {
    pub(super) fn new(limits: Limits) -> Self {
        let (listed, shown) = Default::default();
        Self { limits, listed, shown, text_bytes: 0, first_hidden: None }
    }

    pub(super) fn would_list(&self, rank: Rank) -> bool {
        self.listed.len() < self.limits.queries
            || self.listed.last_key_value().is_some_and(|(&last, _)| rank < last)
    }

    pub(super) fn list(&mut self, rank: Rank, query: Query) {
        self.listed.insert(rank, query);
        if self.listed.len() > self.limits.queries
            && let Some((last, _)) = self.listed.pop_last()
            && let Some(shown) = self.shown.remove(&last)
        {
            self.text_bytes -= shown.detail.bytes();
        }
    }

    pub(super) fn would_show(&self, rank: Rank) -> bool {
        self.listed.contains_key(&rank) && self.first_hidden.is_none_or(|first| rank < first)
    }

    pub(super) fn show(&mut self, rank: Rank, shown: Shown) {
        if !self.would_show(rank) {
            return;
        }
        self.text_bytes += shown.detail.bytes();
        self.shown.insert(rank, shown);
        while self.text_bytes > self.limits.text_bytes
            && let Some((last, hidden)) = self.shown.pop_last()
        {
            self.text_bytes -= hidden.detail.bytes();
            self.first_hidden = Some(last);
        }
    }

    pub(super) fn held_bytes(&self) -> usize {
        // A map's nodes are at least half full, and a record is larger here than in the file.
        2 * (self.listed.len() * size_of::<(Rank, Query)>() + self.text_bytes)
    }

    /// The queries in order, and the first occurrence of each of their spans in turn.
    pub(super) fn finish(mut self) -> (Vec<Query>, Vec<Position>) {
        let mut firsts = Vec::new();
        for (rank, shown) in self.shown {
            let query = self.listed.get_mut(&rank).expect("a query that is shown is listed");
            query.detail = Some(shown.detail);
            firsts.extend(shown.firsts);
        }
        (self.listed.into_values().collect(), firsts)
    }
}
