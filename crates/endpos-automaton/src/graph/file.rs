//! The graph in an index file.
//!
//! Queries guard their own few loops. Conversions and the online construction have many more, so
//! before any of them starts on a graph from a file, one pass checks all that they rely on to end.

use bitvec::bitvec;
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_core::{Error, Symbol};
use endpos_storage::{Lazy, assert_sound};

use super::transitions::Pool;
use super::{CloneId, Graph, Kind, Record, State};

impl<S: Symbol> Graph<S> {
    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.table("clones", &self.clones);
        contents.table("prefix states", &self.links);
        self.pool.store(contents);
    }

    pub(crate) fn load(slots: usize, loader: &mut Loader<'_>) -> Result<Self, Error> {
        let graph = Self {
            clones: loader.table("clones")?,
            links: loader.table_of_len("prefix states", slots)?,
            pool: Pool::load(loader)?,
            is_sound: Lazy::new(),
        };
        ensure(!graph.clones.is_empty(), "it has no initial state")?;
        Ok(graph)
    }

    /// Makes a graph that may be from a file ready to change.
    pub(crate) fn detach(&mut self) {
        self.assert_sound();
        self.clones.detach();
        self.links.detach();
        self.pool.detach();
    }

    /// Panics unless [`check_storage`](Self::check_storage) passes. O(1), except the first time
    /// for a graph from a file.
    #[inline]
    pub(crate) fn assert_sound(&self) {
        assert_sound(*self.is_sound.get_or_init(|| self.check_storage().is_ok()));
    }

    /// Whether a state that a file names exists.
    pub(crate) fn has(&self, state: State) -> bool {
        match state.kind() {
            Kind::Clone(clone) => clone.index() < self.clones.len(),
            Kind::Prefix(slot) => slot < self.links.len(),
        }
    }

    /// Checks what holds whatever the text is: every number is in range, links lead to shorter
    /// states, and each set of transitions is well formed and has its lines to itself.
    pub(crate) fn check_storage(&self) -> Result<(), Error> {
        const WRONG_LINK: &str = "a suffix link is wrong";
        let clones = self.clones.len();
        let slots = self.links.len();
        ensure(
            self.len(CloneId::ROOT) == 0 && self.link(CloneId::ROOT) == CloneId::ROOT,
            WRONG_LINK,
        )?;
        ensure(self.links.iter().all(|link| link.index() < clones), WRONG_LINK)?;
        let links_back = |clone: &Record| {
            let link = self.clones.get(clone.link.index());
            link.is_some_and(|link| link.len < clone.len) && (clone.len as usize) < slots
        };
        ensure(self.clones[1..].iter().all(links_back), WRONG_LINK)?;

        let exists = |state| self.has(state);
        let mut taken = bitvec![0; self.pool.line_count()];
        let is_sound = |clone: &Record| self.pool.is_sound(&clone.transitions, &mut taken, exists);
        ensure(self.clones.iter().all(is_sound), "a state's transitions are malformed")
    }
}
