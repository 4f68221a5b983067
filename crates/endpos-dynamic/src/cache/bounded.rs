//! The suffix automaton of the substrings up to a depth, with a count in every state.
//!
//! The depth bounds every chain of suffix links, so a push can afford to count along its chain, and
//! a draft then reads each count and each most frequent follower in O(1).
//!
//! The automaton depends only on the live text, not on its history. So a document is removed by
//! undoing its pushes, the last first, whatever has been pushed since: a state that no longer
//! occurs goes, and a state that only this document kept apart from its one child merges with it.
//!
//! A state is a class of strings of at most `depth` tokens. One whose only string has that length
//! has no transitions, since they would lead past the depth.

use std::mem;

use endpos_storage::narrow;

use crate::chunked::Chunked;
use crate::generations::ALLOCATION;
use crate::ranking::{Entry, Ranking};

pub(super) const ROOT: u32 = 0;

#[derive(Clone, Default)]
pub(super) struct Node {
    /// The length of the state's longest string.
    pub(super) len: u32,
    /// The suffix link. In a free node, the next free one.
    pub(super) link: u32,
    /// How often its strings occur. The root does not keep this.
    pub(super) count: u32,
    /// Its children in the link tree, plus the prefixes that end in it and in no child.
    support: u32,
    /// The exclusive or of its children, which names the child if there is just one.
    children: u32,
    /// An entry's value is the transition's target, and its count that target's.
    pub(super) transitions: Ranking<false>,
}

#[derive(Clone)]
pub(super) struct Bounded {
    pub(super) depth: usize,
    nodes: Chunked<Node>,
    /// The first free node, or the root if there is none.
    free: u32,
    /// Transitions that have been counted, uncounted or redirected.
    pub(super) steps: u64,
}

impl Bounded {
    pub(super) fn new(depth: usize) -> Self {
        let mut nodes = Chunked::default();
        nodes.push(Node::default());
        Self { depth, nodes, free: ROOT, steps: 0 }
    }

    #[inline(always)]
    pub(super) fn node(&self, state: u32) -> &Node {
        &self.nodes[state as usize]
    }

    /// The nodes, free ones included.
    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Lengthens the prefix that ends in `last`, and returns the state in which it ends now. A
    /// prefix keeps its state until it is popped.
    pub(super) fn push(&mut self, last: u32, token: u32) -> u32 {
        let mut state = self.open_end(last);
        let len = self.lengthened(state);
        let mut leaf = None;
        // The longest suffix that the token has followed before, and where that led.
        let mut known = None;
        loop {
            self.steps += 1;
            match self.node_mut(state).transitions.update(token, |entry| entry.count += 1) {
                Some(entry) => known = known.or(Some((state, entry.value))),
                None => {
                    let value =
                        *leaf.get_or_insert_with(|| self.add(Node { len, ..Node::default() }));
                    self.node_mut(state).transitions.insert(Entry {
                        symbol: token,
                        count: 1,
                        value,
                    });
                }
            }
            if state == ROOT {
                break;
            }
            state = self.node(state).link;
        }

        let repeated = known.map_or(ROOT, |(suffix, target)| self.split(suffix, token, target));
        if let Some(leaf) = leaf {
            self.node_mut(leaf).link = repeated;
            let parent = self.node_mut(repeated);
            parent.support += 1;
            parent.children ^= leaf;
        }
        let current = leaf.unwrap_or(repeated);
        self.node_mut(current).support += 1;
        self.recount(current, 1);
        current
    }

    /// Takes out a document.
    pub(super) fn remove(&mut self, tokens: &[u32]) {
        let mut states = Vec::with_capacity(tokens.len() + 1);
        states.push(ROOT);
        for (len, &token) in tokens.iter().enumerate() {
            let entry = self.node(self.open_end(states[len])).transitions.get(token);
            states.push(entry.expect("a document's prefixes are in the automaton").value);
        }
        for (len, &token) in tokens.iter().enumerate().rev() {
            self.pop(states[len], token, states[len + 1]);
        }
    }

    pub(super) fn give_back(&mut self, allowance: &mut usize) {
        // Most are free by now, and own nothing. Charging those too would fall behind long evictions.
        self.nodes.give_back(allowance, |node, left| {
            if let owned @ 1.. = node.transitions.bytes() {
                *left = left.saturating_sub(ALLOCATION + owned);
                node.transitions = Ranking::default();
            }
        });
    }

    pub(super) fn bytes(&self) -> usize {
        self.nodes.bytes() + self.nodes.iter().map(|node| node.transitions.bytes()).sum::<usize>()
    }

    /// Undoes the push that led from `last` to `current`. Nothing follows that prefix.
    fn pop(&mut self, last: u32, token: u32, current: u32) {
        self.recount(current, -1);
        self.node_mut(current).support -= 1;
        let mut weakened = current;
        if self.node(current).support == 0 {
            weakened = self.release(current).link;
            let parent = self.node_mut(weakened);
            parent.support -= 1;
            parent.children ^= current;
        }
        let &Node { support, children: child, link, .. } = self.node(weakened);
        let merges = weakened != ROOT && support == 1 && child != ROOT;

        // Every transition into the weakened state comes from a suffix of the shorter prefix.
        let mut state = self.open_end(last);
        loop {
            self.steps += 1;
            self.node_mut(state).transitions.update(token, |entry| {
                entry.count -= 1;
                if merges && entry.value == weakened {
                    entry.value = child;
                }
            });
            if state == ROOT {
                break;
            }
            state = self.node(state).link;
        }

        if merges {
            // The two have the same transitions, unless the child is too deep to have any.
            self.node_mut(child).transitions = self.release(weakened).transitions;
            self.node_mut(child).link = link;
            self.node_mut(link).children ^= weakened ^ child;
        }
    }

    /// The state whose longest string is that of `suffix` followed by `token`. It is split off from
    /// `target` if that has longer strings.
    fn split(&mut self, mut suffix: u32, token: u32, target: u32) -> u32 {
        let len = self.lengthened(suffix);
        let leaves_too_deep = len as usize + 1 == self.depth;
        let original = self.node_mut(target);
        if original.len == len {
            return target;
        }
        let transitions = match leaves_too_deep {
            true => mem::take(&mut original.transitions),
            false => original.transitions.clone(),
        };
        let &mut Node { link, count, .. } = original;
        let clone = self.add(Node { len, link, count, support: 1, children: target, transitions });
        self.node_mut(target).link = clone;
        self.node_mut(link).children ^= target ^ clone;

        // Shorter suffixes than this lead to the clone's link or beyond.
        let shortest = self.node(link).len;
        while self.node(suffix).len >= shortest {
            self.steps += 1;
            self.node_mut(suffix).transitions.update(token, |entry| entry.value = clone);
            if suffix == ROOT {
                break;
            }
            suffix = self.node(suffix).link;
        }
        clone
    }

    fn recount(&mut self, mut state: u32, change: i32) {
        while state != ROOT {
            let node = self.node_mut(state);
            node.count = node.count.wrapping_add_signed(change);
            state = node.link;
        }
    }

    /// The first of a state and its link that has a string shorter than the depth.
    fn open_end(&self, state: u32) -> u32 {
        let node = self.node(state);
        let is_too_deep =
            node.len as usize == self.depth && self.node(node.link).len + 1 == node.len;
        if is_too_deep { node.link } else { state }
    }

    /// The length of the longest string that a transition of this state makes.
    fn lengthened(&self, state: u32) -> u32 {
        narrow(self.depth.min(self.node(state).len as usize + 1))
    }

    #[inline(always)]
    fn node_mut(&mut self, state: u32) -> &mut Node {
        &mut self.nodes[state as usize]
    }

    fn add(&mut self, node: Node) -> u32 {
        let state = self.free;
        if state == ROOT {
            self.nodes.push(node);
            return narrow(self.nodes.len() - 1);
        }
        self.free = mem::replace(self.node_mut(state), node).link;
        state
    }

    fn release(&mut self, state: u32) -> Node {
        let link = mem::replace(&mut self.free, state);
        mem::replace(self.node_mut(state), Node { link, ..Node::default() })
    }
}
