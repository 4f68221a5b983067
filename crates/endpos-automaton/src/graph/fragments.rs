//! A graph that several threads fill at once, each a run of clones whose length is known.

use std::hint::select_unpredictable;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use endpos_core::Symbol;
use endpos_storage::{Table, map_on_threads, narrow, prefetch, take_front};

use super::transitions::Pool;
use super::{CloneId, Graph, Record, State};

/// One thread's run of clones. It may also link any prefix state.
pub(crate) struct Fragment<'a, S> {
    first: usize,
    clones: &'a mut [Record],
    filled: usize,
    links: &'a [AtomicU32],
    pool: Pool<S>,
}

/// What is left of a [`Fragment`] for [`Graph::join`].
pub(crate) struct Spilled<S> {
    clones: usize,
    pool: Pool<S>,
}

impl<S: Symbol> Graph<S> {
    /// So many prefix states and clones, all linked to the root and without transitions.
    pub(crate) fn blank(slots: usize, clones: usize) -> Self {
        Self { links: Table::zeroed(slots), clones: Table::zeroed(clones), ..Self::new() }
    }

    /// The bytes of a [`blank`](Self::blank) graph.
    pub(crate) fn blank_bytes(slots: usize, clones: usize) -> usize {
        slots * size_of::<CloneId>() + clones * size_of::<Record>()
    }

    /// Divides the clones after the root into runs of these lengths.
    pub(crate) fn fragments(&mut self, lens: &[usize]) -> Vec<Fragment<'_, S>> {
        let mut rest = &mut self.clones[1..];
        let links = self.links.shared();
        let mut next = 1;
        let fragment = |&len: &usize| {
            next += len;
            let clones = take_front(&mut rest, len);
            Fragment { first: next - len, clones, filled: 0, links, pool: Pool::default() }
        };
        lens.iter().map(fragment).collect()
    }

    /// Takes over the transitions that spilled in each fragment, in the fragments' order.
    pub(crate) fn join(&mut self, fragments: impl IntoIterator<Item = Spilled<S>>) {
        let mut rest = &mut self.clones[1..];
        for Spilled { clones, pool } in fragments {
            let clones = take_front(&mut rest, clones);
            let shift = self.pool.append(pool);
            if shift > 0 {
                map_on_threads(clones.chunks_mut(1 << 16), |clones| {
                    clones.iter_mut().for_each(|clone| clone.transitions.shift_block(shift));
                });
            }
        }
    }
}

impl<S: Symbol> Fragment<'_, S> {
    /// Fills the next clone, and makes it the link of its children. Returns its index in the
    /// fragment too.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        len: usize,
        count: usize,
        transitions: &[(S, u32)],
        children: impl Iterator<Item = State>,
    ) -> (CloneId, usize) {
        let index = self.filled;
        let clone = CloneId::new(self.first + self.filled);
        self.filled += 1;
        // A child's kind cannot be predicted. So both kinds of link are written, one to no effect.
        let unused = AtomicU32::new(0);
        for child in children {
            let (child, slot) = child.indices();
            let is_prefix = child == CloneId::ROOT.index();
            select_unpredictable(is_prefix, &self.links[slot], &unused)
                .store(bytemuck::cast(clone), Relaxed);
            let child = select_unpredictable(is_prefix, index, child.wrapping_sub(self.first));
            self.clones[child].link = clone;
        }
        let transitions = self.pool.collect(transitions);
        self.clones[index] =
            Record { len: narrow(len), link: CloneId::ROOT, payload: narrow(count), transitions };
        (clone, index)
    }

    /// Starts to load a prefix state's link.
    #[inline(always)]
    pub(crate) fn prefetch_prefix(&self, slot: usize) {
        prefetch(self.links, slot);
    }

    /// The bytes that it has added to a blank graph.
    pub(crate) fn bytes(&self) -> usize {
        self.pool.bytes()
    }

    pub(crate) fn finish(self) -> Spilled<S> {
        Spilled { clones: self.clones.len(), pool: self.pool }
    }
}
