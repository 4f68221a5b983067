//! The best draft over all lengths of match and all sources.
//!
//! A token's probability is the count of the match and the draft up to that token, over the count of
//! the match. So a score is a fraction of whole numbers, and scores are compared exactly.

use std::mem;

use super::source::{Class, Source, Step};
use super::speculation::{Proposal, Speculation, SpeculationOptions};
use crate::DocumentId;
use crate::best_first::best_first;

/// The classes of suffixes that are tried when no depth bounds their number. Only a long periodic
/// context has more, and then as many as it has periods.
const CLASSES: usize = 64;

pub(super) struct Search<'a> {
    context: &'a [u32],
    request: DocumentId,
    options: SpeculationOptions,
    max_depth: Option<usize>,
    /// What comes later must be better to replace it. So ties go to the earlier source, and then to
    /// the longer match.
    best: Speculation,
    trial: Vec<Proposal>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        context: &'a [u32],
        request: DocumentId,
        options: SpeculationOptions,
        max_depth: Option<usize>,
    ) -> Self {
        // The match must leave room for a token.
        let longest = max_depth.map_or(usize::MAX, |depth| depth.saturating_sub(1));
        let context = &context[context.len().saturating_sub(longest)..];
        let best = Speculation::default();
        Self { context, request, options, max_depth, best, trial: Vec::new() }
    }

    pub(super) fn finish(self) -> Speculation {
        self.best
    }

    pub(super) fn try_source<T: Source>(&mut self, source: &T) {
        let mut next = source.longest(self.context, self.request);
        let mut classes = self.max_depth.unwrap_or(CLASSES);
        let mut count = 0;
        while let Some(class) = next {
            // Removed documents may leave classes that add no occurrence.
            if class.count > count {
                count = class.count;
                if self.best.match_len == 0 {
                    self.best.match_len = class.longest;
                }
                // No token is more than certain, and shorter matches get no more tokens.
                let budget = self.options.budget(class.longest);
                if classes == 0 || !self.best.is_below(budget as u128, 1) {
                    return;
                }
                classes -= 1;
                match self.options.is_tree {
                    true => self.try_trees(source, &class),
                    false => self.try_path(source, &class),
                }
            }
            next = source.shorter(&class);
        }
    }

    /// How far a draft can reach past a match.
    fn room(&self, match_len: usize) -> usize {
        self.max_depth.unwrap_or(usize::MAX) - match_len
    }

    /// The lengths of a class all follow one path, so only the one that goes furthest is tried.
    fn try_path<T: Source>(&mut self, source: &T, class: &Class<T::Place>) {
        let Some(first) = source.best(&class.place) else { return };
        let mut len = class.longest;
        while len > class.shortest && self.options.budget(len - 1) > self.room(len) {
            len -= 1;
        }
        let mut left = self.options.budget(len).min(self.room(len));
        let least = self.options.least_count(class.count);
        let mut sum = 0;
        let mut next = Some(first);
        self.trial.clear();
        while let Some(Step { token, count, place }) = next.filter(|step| step.count >= least) {
            // Counts only fall along a path.
            if left == 0 || !self.best.is_below(sum + count as u128 * left as u128, class.count) {
                break;
            }
            let parent = self.trial.len().checked_sub(1);
            self.trial.push(Proposal { token, count, parent });
            sum += count as u128;
            left -= 1;
            next = if left > 0 { source.best(&place) } else { None };
        }
        let match_len = class.longest.min(self.room(self.trial.len()));
        self.keep_if_better(class.count, match_len);
    }

    /// A shorter match of a class allows fewer tokens but a deeper tree, so it is tried as long as
    /// the tree reaches the depth.
    fn try_trees<T: Source>(&mut self, source: &T, class: &Class<T::Place>) {
        let least = self.options.least_count(class.count);
        let root = (0, Step { token: 0, count: class.count, place: class.place.clone() });
        for len in (class.shortest..=class.longest).rev() {
            let room = self.room(len);
            let mut is_cut = false;
            let tree = best_first(&root, self.options.budget(len), |(depth, step), limit| {
                if *depth == room {
                    is_cut = true;
                    return Vec::new();
                }
                let children = source.top(&step.place, least, limit).into_iter();
                children.map(|child| (child.count as f64, (depth + 1, child))).collect()
            });
            self.trial.clear();
            for (parent, (_, Step { token, count, .. })) in tree {
                self.trial.push(Proposal { token, count, parent });
            }
            self.keep_if_better(class.count, len);
            if !is_cut {
                return;
            }
        }
    }

    fn keep_if_better(&mut self, match_count: usize, match_len: usize) {
        let sum = self.trial.iter().map(|proposal| proposal.count as u128).sum();
        if self.best.is_below(sum, match_count) {
            let proposals = mem::take(&mut self.trial);
            let best = Speculation { proposals, sum, match_count, match_len };
            self.trial = mem::replace(&mut self.best, best).proposals;
        }
    }
}
