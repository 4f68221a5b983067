//! A prefix tree, and its suffix automaton.

mod automaton;
mod nodes;

use std::fmt;

use endpos_automaton::internal::Graph;
use endpos_core::{Error, Ids, Pattern, Symbol, Text};
use nodes::Nodes;

use crate::explicit::{LIMIT, State, record};
use crate::refusals::check_limit;

pub use automaton::TrieAutomaton;

endpos_automaton::declare_id! {
    /// A node of a [`Trie`], and of the [`TrieAutomaton`] that is built from it.
    ///
    /// An id is valid only for the value that issued it. Given another's, a method answers for
    /// something unrelated, or panics as indexing out of bounds does.
    TrieNodeId, "node_count()"
}

/// A prefix tree: the input of a [`TrieAutomaton`].
///
/// It grows by whole words, or node by node when the words are too long to spell. Its *words* are
/// the strings of the nodes that [`insert`](Self::insert) or [`mark_word`](Self::mark_word) has
/// named, and of the nodes without children, other than the root.
///
/// Its *size limit* is 500,000,000 nodes. A method takes O(1) unless it says otherwise. One that is
/// given another trie's [`TrieNodeId`] may panic.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::Trie;
///
/// let mut trie = Trie::new();
/// let to = trie.insert("to")?;
/// let top = trie.add_child(to, b'p')?;
/// assert_eq!(trie.string(top), b"top");
/// assert_eq!(trie.node_count(), 4);
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Trie<S: Symbol = u8> {
    nodes: Nodes<S>,
    /// The automaton's store of transitions, with a state for each node.
    children: Graph<S>,
}

impl<S: Symbol> Trie<S> {
    /// The root alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// The trie of these words. O(their symbols).
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if it would pass the size limit.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::Trie;
    ///
    /// let trie = Trie::<u8>::from_words(["stone", "stop", "top"])?;
    /// assert_eq!(trie.node_count(), 10);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn from_words(words: impl IntoIterator<Item = impl Pattern<S>>) -> Result<Self, Error> {
        let mut trie = Self::new();
        words.into_iter().try_for_each(|word| trie.insert(word).map(drop))?;
        Ok(trie)
    }

    /// Adds a word, and returns its node. O(word).
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the trie would pass the size limit. Nothing
    /// changes then.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::Trie;
    ///
    /// let mut trie = Trie::<u8>::new();
    /// let to = trie.insert("to")?;
    /// assert_eq!((trie.insert("to")?, trie.string(to)), (to, b"to".to_vec()));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn insert(&mut self, word: impl Pattern<S>) -> Result<TrieNodeId, Error> {
        let node = self.add_path(self.root(), &word.symbols())?;
        self.mark_word(node);
        Ok(node)
    }

    /// The child of `parent` on `symbol`, which is added unless it exists. Amortised O(1).
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the trie would pass the size limit. Nothing
    /// changes then.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::Trie;
    ///
    /// let mut trie = Trie::new();
    /// let a = trie.add_child(trie.root(), b'a')?;
    /// assert_eq!((trie.child(trie.root(), b'a'), trie.child(a, b'a')), (Some(a), None));
    /// assert!(trie.nodes().eq([trie.root(), a]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn add_child(&mut self, parent: TrieNodeId, symbol: S) -> Result<TrieNodeId, Error> {
        self.add_path(parent, &[symbol])
    }

    /// Makes a node's string a word, even if it has children.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{Text, Trie};
    ///
    /// let mut trie = Trie::from_words(["at"])?;
    /// trie.mark_word(trie.child(trie.root(), b'a').unwrap());
    /// assert_eq!(trie.to_text()?, Text::from_documents(["a", "at"]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn mark_word(&mut self, node: TrieNodeId) {
        self.nodes.mark(node);
    }

    /// The node of the empty string.
    pub fn root(&self) -> TrieNodeId {
        TrieNodeId(0)
    }

    /// The number of nodes, the root included.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Every node, in the order in which they were added.
    pub fn nodes(&self) -> Ids<'_, TrieNodeId> {
        TrieNodeId::first(self.node_count())
    }

    /// The child of `parent` on `symbol`, if it has one.
    pub fn child(&self, parent: TrieNodeId, symbol: S) -> Option<TrieNodeId> {
        let child = self.children.get(State::new(parent.index()), symbol)?;
        Some(TrieNodeId::from_index(record(child).index()))
    }

    /// The symbols from the root to a node. O(their number).
    pub fn string(&self, node: TrieNodeId) -> Vec<S> {
        self.nodes.string(node)
    }

    /// The words, each a document, in the order of their nodes. O(nodes + the words' symbols).
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the words together pass
    /// [`MAX_SIZE`](crate::MAX_SIZE), as those of a small trie can.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{Text, Trie};
    ///
    /// let trie = Trie::<u8>::from_words(["stone", "stop", "top"])?;
    /// assert_eq!(trie.to_text()?, Text::from_documents(["stone", "stop", "top"]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn to_text(&self) -> Result<Text<S>, Error> {
        self.nodes.to_text()
    }

    fn add_path(&mut self, mut node: TrieNodeId, mut path: &[S]) -> Result<TrieNodeId, Error> {
        while let Some(child) = path.first().and_then(|&symbol| self.child(node, symbol)) {
            (node, path) = (child, &path[1..]);
        }
        check_limit(self.node_count() + path.len(), "trie nodes", LIMIT)?;
        for &symbol in path {
            let child = self.nodes.push(node, symbol);
            let state = self.children.push_state(self.nodes.depth(child), 0, &[]);
            self.children.insert(State::new(node.index()), symbol, state.into());
            node = child;
        }
        Ok(node)
    }
}

impl<S: Symbol> fmt::Debug for Trie<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trie").field("nodes", &self.node_count()).finish_non_exhaustive()
    }
}
