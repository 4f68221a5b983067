//! What stands in for suffix links: read the match back from the text, and search for its suffixes.
//!
//! If a suffix passes a test such as "this letter follows it", so do all shorter ones. So the longest
//! is found by doubling the length and then bisecting, in O(m log m) for an answer of m symbols,
//! however long the match was.

use std::sync::Mutex;

use endpos_core::Symbol;
use endpos_core::internal::query::{Locus, Primitives};
use endpos_storage::assert_sound;
use rustc_hash::FxHashMap;

use crate::alphabet::Letter;
use crate::positions::back;
use crate::{StateId, SuccinctAutomaton};

/// From this length on, a search costs far more than remembering it.
const LONG: usize = 256;
const REMEMBERED: usize = 1 << 10;

/// Where long matches went when they broke. Against a run or a tandem repeat, a query breaks at the
/// same few places again and again, and each time nearly all of the match stays. Searching anew
/// would take quadratic time.
#[derive(Default)]
pub(crate) struct Recent(Mutex<FxHashMap<(usize, usize, Letter), Locus<StateId>>>);

impl Clone for Recent {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<S: Symbol> SuccinctAutomaton<S> {
    /// The longest suffix that occurs more often than the string.
    pub(crate) fn shorten_without_links(&self, locus: Locus<StateId>) -> Locus<StateId> {
        self.longest_suffix(locus, |suffix| (suffix.place != locus.place).then_some(suffix))
    }

    /// The match after a letter that does not follow the whole string.
    #[inline(never)]
    pub(crate) fn follow_without_links(
        &self,
        locus: Locus<StateId>,
        letter: Letter,
    ) -> Locus<StateId> {
        // No thread waits for the lock, so a fork cannot leave it stuck.
        let recent = || (locus.len >= LONG).then(|| self.built.recent.0.try_lock().ok()).flatten();
        let key = (locus.place.start, locus.len, letter);
        if let Some(known) = recent().and_then(|recent| recent.get(&key).copied()) {
            return known;
        }
        let found = self.longest_suffix(locus, |suffix| self.take(suffix, letter));
        if let Some(mut recent) = recent().filter(|_| found.len >= LONG) {
            if recent.len() == REMEMBERED {
                recent.clear();
            }
            recent.insert(key, found);
        }
        found
    }

    /// What `test` gives for the longest proper suffix that passes it, or else the empty string.
    fn longest_suffix(
        &self,
        locus: Locus<StateId>,
        test: impl Fn(Locus<StateId>) -> Option<Locus<StateId>>,
    ) -> Locus<StateId> {
        /// Most matches that break are about this long afterwards.
        const FIRST_GUESS: usize = 8;
        let empty = self.empty_locus();
        let Some(mut best) = test(empty).filter(|_| locus.len > 0) else { return empty };
        if locus.len == 1 {
            return best;
        }
        let end = self.locator().slot(locus.place.start);
        let mut tail = Vec::new();
        let mut passes = 0;
        let mut fails = locus.len;
        while passes + 1 < fails {
            let len = match fails == locus.len {
                true => (2 * passes).max(FIRST_GUESS).min(fails - 1),
                false => passes.midpoint(fails),
            };
            if tail.len() < len {
                tail = self.read(back(end, (4 * len).min(locus.len))..end);
            }
            match self.locate(&tail[tail.len() - len..]).and_then(&test) {
                Some(found) => (passes, best) = (len, found),
                None => fails = len,
            }
        }
        best
    }

    /// How many last symbols two prefixes share, by reading them.
    pub(crate) fn common_suffix(&self, ranks: [usize; 2]) -> usize {
        let ends = ranks.map(|rank| self.locator().slot(rank));
        let [first, second] = ends.map(|end| self.documents.position(end).offset);
        assert_sound(first <= ends[0] && second <= ends[1]);
        let most = first.min(second);
        let mut shared = 0;
        while shared < most {
            let further = (2 * shared + self.positions.stretch()).min(most);
            let [a, b] = ends.map(|end| self.read(end - further..end - shared));
            shared += a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
            if shared < further {
                break;
            }
        }
        shared
    }
}
