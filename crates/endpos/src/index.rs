use endpos_core::internal::error::check_size;
use endpos_core::internal::progress::Monitor;

use crate::dispatch::each;
use crate::prelude::*;
use crate::{Drawing, Error, Options};

/// Any of the structures, chosen at run time. Match on it to reach a structure's shape. A query
/// costs what it does on that structure.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let index = Index::new("banana", Structure::Array)?;
/// for &structure in Structure::ALL {
///     assert_eq!(index.convert(structure).count("ana"), 2);
/// }
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Index<S: Symbol = u8> {
    /// A suffix automaton.
    Automaton(SuffixAutomaton<S>),
    /// A CDAWG.
    Cdawg(Cdawg<S>),
    /// A suffix tree.
    Tree(SuffixTree<S>),
    /// A suffix array.
    Array(SuffixArray<S>),
    /// A succinct automaton.
    Succinct(SuccinctAutomaton<S>),
}

impl<S: Symbol> Index<S> {
    /// Builds a structure as its own `new` does, in O(n).
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`MAX_SIZE`](crate::MAX_SIZE).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let Index::Tree(tree) = Index::new("banana", Structure::Tree)? else { unreachable!() };
    /// assert_eq!(tree.children(tree.root()).len(), 3);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn new(text: impl Into<Text<S>>, structure: Structure) -> Result<Self, Error> {
        Self::with_options(text, structure, &Options::new())
    }

    /// [`new`](Self::new) with progress, cancellation and a memory budget.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and [`Cancelled`](crate::ErrorKind::Cancelled) or
    /// [`OverBudget`](crate::ErrorKind::OverBudget) if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::{ErrorKind, Options};
    ///
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| Index::with_options("banana", Structure::Tree, &within(bytes));
    /// assert_eq!(build(1 << 20)?.count("ana"), 2);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn with_options(
        text: impl Into<Text<S>>,
        structure: Structure,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let text: Text<S> = text.into();
        match structure {
            Structure::Automaton => SuffixAutomaton::with_options(text, options).map(Self::from),
            Structure::Cdawg => Cdawg::with_options(text, options).map(Self::from),
            Structure::Tree => SuffixTree::with_options(text, options).map(Self::from),
            Structure::Array => SuffixArray::with_options(text, options).map(Self::from),
            Structure::Succinct => SuccinctAutomaton::with_options(text, options).map(Self::from),
        }
    }

    /// Which structure this is. O(1).
    pub fn structure(&self) -> Structure {
        match self {
            Self::Automaton(_) => Structure::Automaton,
            Self::Cdawg(_) => Structure::Cdawg,
            Self::Tree(_) => Structure::Tree,
            Self::Array(_) => Structure::Array,
            Self::Succinct(_) => Structure::Succinct,
        }
    }

    /// Another structure for the same text, which is shared. O(n) apart from ordering children.
    ///
    /// It takes the direct conversion where there is one, and otherwise builds from the text, which
    /// is faster than two conversions in a row. A succinct automaton shares no text: it keeps none,
    /// and decodes its own to be converted.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = Index::new("banana", Structure::Array)?;
    /// assert_eq!(index.convert(Structure::Cdawg).structure(), Structure::Cdawg);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    #[must_use]
    pub fn convert(&self, structure: Structure) -> Self {
        Monitor::without_options(|options| self.convert_with(structure, options))
    }

    /// [`convert`](Self::convert) with progress, cancellation and a memory budget. A succinct
    /// automaton keeps its [links](Options::links) and its [sample rate](Options::sample_rate),
    /// unless the options ask for others.
    ///
    /// # Errors
    ///
    /// [`Cancelled`](crate::ErrorKind::Cancelled) or [`OverBudget`](crate::ErrorKind::OverBudget)
    /// if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::{ErrorKind, Options};
    ///
    /// let index = Index::new("banana", Structure::Array)?;
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| index.convert_with(Structure::Tree, &within(bytes));
    /// assert_eq!(build(1 << 20)?.count("ana"), 2);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn convert_with(&self, structure: Structure, options: &Options<'_>) -> Result<Self, Error> {
        Ok(match (self, structure) {
            (Self::Automaton(from), Structure::Cdawg) => {
                Cdawg::from_automaton_with(from, options)?.into()
            }
            (Self::Tree(from), Structure::Cdawg) => Cdawg::from_sorted_with(from, options)?.into(),
            (Self::Array(from), Structure::Cdawg) => Cdawg::from_sorted_with(from, options)?.into(),
            (Self::Cdawg(from), Structure::Tree) => {
                SuffixTree::from_sorted_with(from, options)?.into()
            }
            (Self::Array(from), Structure::Tree) => {
                SuffixTree::from_sorted_with(from, options)?.into()
            }
            (Self::Cdawg(from), Structure::Array) => {
                SuffixArray::extract_with(from, options)?.into()
            }
            (Self::Tree(from), Structure::Array) => {
                SuffixArray::extract_with(from, options)?.into()
            }
            (Self::Succinct(from), _)
                if structure != Structure::Succinct || !self.is_as_asked(options) =>
            {
                check_size((from.symbol_count() + from.document_count()) as u64)?;
                let text = from.to_text_with(options)?;
                let monitor = Monitor::for_index(options, self)?;
                // What the options leave open stays as it is.
                let options = monitor
                    .remaining()
                    .links(monitor.links().unwrap_or(from.has_links()))
                    .sample_rate(monitor.sample_rate().unwrap_or(from.sample_rate()));
                Self::with_options(text, structure, &options)?
            }
            _ if structure == self.structure() => {
                Monitor::for_index(options, self)?.holding(self.bytes_without_text())?;
                self.clone()
            }
            _ => {
                let monitor = Monitor::new(options).holding(self.bytes_without_text())?;
                Self::with_options(self.text(), structure, &monitor.remaining())?
            }
        })
    }

    /// Whether it has the links and the sample rate that the options ask for, if they do.
    pub(crate) fn is_as_asked(&self, options: &Options<'_>) -> bool {
        let Self::Succinct(index) = self else { return true };
        let monitor = Monitor::new(options);
        monitor.links().is_none_or(|links| links == index.has_links())
            && monitor.sample_rate().is_none_or(|rate| rate == index.sample_rate())
    }

    fn bytes_without_text(&self) -> usize {
        let usage = self.memory_usage();
        usage.components().filter(|&(name, _)| name != "text").map(|(_, bytes)| bytes).sum()
    }

    /// The number of states or nodes, the root included. An array has none. O(1), except that the
    /// first call on an automaton of d documents takes O(d log n), and on a succinct one O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = Index::new("banana", Structure::Array)?;
    /// assert_eq!(index.node_count(), None);
    /// assert_eq!(index.convert(Structure::Cdawg).node_count(), Some(4));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn node_count(&self) -> Option<usize> {
        match self {
            Self::Automaton(automaton) => Some(automaton.state_count()),
            Self::Cdawg(cdawg) => Some(cdawg.node_count()),
            Self::Tree(tree) => Some(tree.node_count()),
            Self::Succinct(automaton) => Some(automaton.state_count()),
            Self::Array(_) => None,
        }
    }

    /// The number of transitions or edges. An array has none. O(1), except that the first call on
    /// an automaton takes O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// assert_eq!(Index::new("banana", Structure::Cdawg)?.edge_count(), Some(5));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn edge_count(&self) -> Option<usize> {
        match self {
            Self::Automaton(automaton) => Some(automaton.transition_count()),
            Self::Cdawg(cdawg) => Some(cdawg.edge_count()),
            Self::Tree(tree) => Some(tree.edge_count()),
            Self::Succinct(automaton) => Some(automaton.transition_count()),
            Self::Array(_) => None,
        }
    }

    /// A picture of the structure, as its own `draw` makes it. O(n³) for a small n.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`Drawing::LIMIT`].
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = Index::new("banana", Structure::Tree)?;
    /// let dot = index.draw(DrawOptions::new())?.to_dot();
    /// assert_eq!(Some(dot.matches("->").count()), index.edge_count());
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn draw(&self, options: DrawOptions) -> Result<Drawing, Error> {
        each!(index = self => index.draw(options))
    }

    /// The length of the longest substring that occurs twice or more, or 0 if none does. O(n), and
    /// on a graph of d documents O(log d) more for each node that occurs once.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = Index::new("banana", Structure::Array)?;
    /// assert_eq!(index.longest_repeat_len(), "ana".len());
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn longest_repeat_len(&self) -> usize {
        let longest = match self {
            Self::Automaton(automaton) => (automaton.states())
                .filter(|&state| automaton.occurrence_count(state) > 1)
                .map(|state| automaton.longest_len(state))
                .max(),
            Self::Cdawg(cdawg) => (cdawg.nodes())
                .filter(|&node| cdawg.occurrence_count(node) > 1)
                .map(|node| cdawg.string_depth(node))
                .max(),
            Self::Tree(tree) => (tree.nodes())
                .filter(|&node| tree.occurrence_count(node) > 1)
                .map(|node| tree.string_depth(node))
                .max(),
            Self::Array(array) => array.lcp().iter().max(),
            Self::Succinct(automaton) => Some(automaton.longest_repeat_len()),
        };
        longest.unwrap_or(0)
    }
}

macro_rules! from_structure {
    ($($variant:ident($structure:ident)),*) => {$(
        impl<S: Symbol> From<$structure<S>> for Index<S> {
            fn from(index: $structure<S>) -> Self {
                Self::$variant(index)
            }
        }
    )*};
}

from_structure!(
    Automaton(SuffixAutomaton),
    Cdawg(Cdawg),
    Tree(SuffixTree),
    Array(SuffixArray),
    Succinct(SuccinctAutomaton)
);
