use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// What a [`Drawing`] shows beside the structure itself. By default that is nothing.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let drawing = SuffixAutomaton::new("abab")?.draw(DrawOptions::new().end_positions(true))?;
/// assert!(drawing.to_dot().contains("{2, 4}"));
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DrawOptions {
    suffix_links: bool,
    end_positions: bool,
}

impl DrawOptions {
    /// The structure alone, with its accepting states.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to draw suffix links, as dashed arrows. An array gains a column with the rank of
    /// each suffix less its first symbol.
    #[must_use]
    pub fn suffix_links(self, show: bool) -> Self {
        Self { suffix_links: show, ..self }
    }

    /// Whether to list, in braces, the offsets just past the occurrences of each state's, node's or
    /// suffix's string. In a text of several documents each is written `document:offset`.
    #[must_use]
    pub fn end_positions(self, show: bool) -> Self {
        Self { end_positions: show, ..self }
    }
}

/// A picture of a small index, which each structure's `draw` makes. [`to_dot`](Self::to_dot) writes
/// it for Graphviz, and `pictures::to_svg` in the `endpos` crate writes it as SVG.
///
/// It depends on the structure and the text alone, and not on the route that built the index.
/// Bytes and characters are shown as text, and tokens as numbers. A space is `␣`. A backslash, what
/// is invisible, and bytes that are not UTF-8 are escaped: `\\`, `\n`, `\u{200b}`, `\xff`.
///
/// A later release may change how a picture looks.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let drawing = SuffixAutomaton::new("a b")?.draw(DrawOptions::new())?;
/// assert!(drawing.to_dot().contains(r#"n1 -> n2 [label="␣"]"#));
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone)]
pub struct Drawing(Arc<dyn Render>);

/// What is behind a [`Drawing`]. Core has only that handle, which every structure's crate shows in
/// its API; `endpos-drawing` makes the pictures.
pub trait Render: Any + Send + Sync + RefUnwindSafe {
    /// The structure and its text.
    fn title(&self) -> &str;

    /// As [`Drawing::to_dot`].
    fn to_dot(&self) -> String;

    /// The handle of this picture.
    fn into_drawing(self) -> Drawing
    where
        Self: Sized,
    {
        Drawing(Arc::new(self))
    }

    /// The picture behind a handle, if it is of this type.
    fn behind(drawing: &Drawing) -> Option<&Self>
    where
        Self: Sized,
    {
        <dyn Any>::downcast_ref(&*drawing.0 as &dyn Any)
    }
}

impl Drawing {
    /// The most symbols in a text that is drawn, and the most documents. A picture of more would be
    /// too large to read. A later release may raise it.
    pub const LIMIT: usize = 64;

    /// The picture in Graphviz's DOT language. O(size of the result).
    pub fn to_dot(&self) -> String {
        self.0.to_dot()
    }
}

impl PartialEq for Drawing {
    fn eq(&self, other: &Self) -> bool {
        self.to_dot() == other.to_dot()
    }
}

impl Eq for Drawing {}

impl fmt::Debug for Drawing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Drawing").field(&self.0.title()).finish()
    }
}
