//! Pictures of small indexes that need no other program: SVG, and a page that steps through the
//! automaton's construction.
//!
//! Edges point right and suffix links point left. A later release may change how a picture looks.

use endpos_automaton::internal::trace;
use endpos_drawing::{Picture, Steps};

use crate::{DrawOptions, Drawing, Error, Symbol, Text};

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
