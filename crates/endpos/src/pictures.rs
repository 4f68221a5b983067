//! Pictures that need no other program: a small index as SVG, a page that steps through the
//! automaton's construction, and a dot plot of the matches between genomes.
//!
//! Edges point right and suffix links point left. A later release may change how a picture looks.

use std::fmt;

use endpos_automaton::internal::trace;
use endpos_core::internal::query::ShardList;
use endpos_drawing::{Picture, Steps, dot_plot};

use crate::analysis::{Mem, Strand};
use crate::{DrawOptions, Drawing, Error, Matcher, Symbol, Text};

/// A drawing as an SVG file. It takes milliseconds: O(n³) at worst, for a small n.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let drawing = SuffixAutomaton::new("abbcbc")?.draw(DrawOptions::new().suffix_links(true))?;
/// assert!(endpos::pictures::to_svg(&drawing).contains("Suffix automaton of “abbcbc”"));
/// # Ok::<(), endpos::Error>(())
/// ```
pub fn to_svg(drawing: &Drawing) -> String {
    Picture::of(drawing).to_svg()
}

/// One self-contained HTML page that steps through the online construction of a text's suffix
/// automaton, forwards and back, beside the suffix tree of the reversed text.
///
/// The steps are recorded from the construction that [`OnlineAutomaton`](crate::OnlineAutomaton)
/// runs. Suffix links are shown whatever the options say. O(n⁴) at worst, for a small n.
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
/// let page = endpos::pictures::construction_page("abbcbc", DrawOptions::new())?;
/// // The second "b" and the second "c" each need a clone.
/// assert_eq!(page.matches("Clone q.").count(), 2);
/// # Ok::<(), endpos::Error>(())
/// ```
pub fn construction_page<S: Symbol>(
    text: impl Into<Text<S>>,
    options: DrawOptions,
) -> Result<String, Error> {
    Ok(Steps::record(&text.into(), options, trace)?.page())
}

/// A dot plot of maximal exact matches, with the reference along x and the queries along y.
///
/// Records lie end to end on both axes. Matches that fall on the same pixels are merged, so any
/// number of queries and matches take 10 MB, beside 8 bytes for each record of the reference.
///
/// # Examples
///
/// ```
/// use endpos::analysis::{BothStrands, MemFinder, Strand, Uniqueness};
/// use endpos::pictures::DotPlot;
/// use endpos::prelude::*;
///
/// let reference = SuffixArray::new("GATTACAGGCTCAACCGTAGTCCA")?;
/// let finder = MemFinder::new(&reference, 10);
/// let query = b"GATTACAGGCTCTGGACTACGGTT".to_vec();
/// let other_strand = BothStrands::new(&reference).reverse_complement(&query)?;
///
/// let mut plot = DotPlot::new(&reference);
/// plot.start_query(Some("inverted"), query.len());
/// for (strand, bases) in [(Strand::Forward, query), (Strand::Reverse, other_strand)] {
///     finder.find([bases], Uniqueness::InBoth).for_each(|mem| plot.add(mem, strand));
/// }
/// let svg = plot.to_svg();
/// assert!(svg.contains("1 forward match") && svg.contains("1 reverse match"));
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone)]
pub struct DotPlot(dot_plot::Plot);

impl DotPlot {
    /// An empty plot for an index or shards. O(its documents).
    pub fn new(reference: &impl Matcher) -> Self {
        let shards = ShardList::of(reference);
        let record = |document| Some((shards.name(document), shards.document_len(document)?));
        Self(dot_plot::Plot::new(&mut (0..).map_while(record)))
    }

    /// Puts a query of `len` bases above those so far. One without a name goes by its number.
    pub fn start_query(&mut self, name: Option<&str>, len: usize) {
        self.0.start_query(name, len);
    }

    /// Draws a match of the latest query, whatever its own `query` says. On the reverse strand it
    /// is a match of that query's reverse complement. O(the pixels that it crosses).
    ///
    /// # Panics
    ///
    /// If the match lies outside that query or outside the reference.
    pub fn add(&mut self, mem: Mem, strand: Strand) {
        let Mem { reference, start, len, .. } = mem;
        self.0.add(dot_plot::Match {
            reference,
            start,
            len,
            is_reverse: strand == Strand::Reverse,
        });
    }

    /// The bytes of its tables, which queries and matches do not add to, for the command's budget.
    #[doc(hidden)]
    pub fn table_bytes(&self) -> usize {
        self.0.bytes()
    }

    /// The plot so far, as an SVG file. O(its pixels).
    pub fn to_svg(&self) -> String {
        self.0.to_svg()
    }
}

impl fmt::Debug for DotPlot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DotPlot").finish_non_exhaustive()
    }
}
