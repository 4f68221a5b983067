/// Where a match starts. Positions are ordered by document, then by offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The document's number, from 0.
    pub document: usize,
    /// How many symbols of that document come before the match.
    pub offset: usize,
}
