use endpos_core::internal::file::{Contents, Loader, Stored};
use endpos_core::internal::query::Primitives;

use crate::{Error, Index, Options, Structure, SubstringIndex, SymbolType};

/// An [`Index`] of any symbol type: whatever a file turns out to hold. Match on it to ask
/// questions. There are these four symbol types for good, so the `match` may be exhaustive.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
/// use endpos::SymbolType;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("index.endpos");
/// Cdawg::new([7u32, 70_000, 7])?.save(&path)?;
///
/// let any = AnyIndex::open(&path)?;
/// assert_eq!((any.structure(), any.symbol_type()), (Structure::Cdawg, SymbolType::U32));
/// assert_eq!(any.metadata(), "");
/// let AnyIndex::U32(index) = any else { unreachable!() };
/// assert_eq!(index.count([7]), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub enum AnyIndex {
    /// Bytes.
    U8(Index<u8>),
    /// 16-bit tokens.
    U16(Index<u16>),
    /// 32-bit tokens.
    U32(Index<u32>),
    /// Characters.
    Char(Index<char>),
}

/// Evaluates `$body` with the index inside as `$index`.
macro_rules! each {
    ($index:ident = $any:expr => $body:expr) => {
        match $any {
            AnyIndex::U8($index) => $body,
            AnyIndex::U16($index) => $body,
            AnyIndex::U32($index) => $body,
            AnyIndex::Char($index) => $body,
        }
    };
}

impl AnyIndex {
    /// Which structure this is. O(1).
    pub fn structure(&self) -> Structure {
        each!(index = self => index.structure())
    }

    /// What the text is made of. O(1).
    pub fn symbol_type(&self) -> SymbolType {
        match self {
            Self::U8(_) => SymbolType::U8,
            Self::U16(_) => SymbolType::U16,
            Self::U32(_) => SymbolType::U32,
            Self::Char(_) => SymbolType::Char,
        }
    }

    /// The text's [`metadata`](crate::Text::metadata). O(1).
    pub fn metadata(&self) -> &str {
        each!(index = self => index.__primitives().documents().metadata())
    }

    endpos_core::file_methods!(
        "AnyIndex",
        r#"# use endpos::*; let index = AnyIndex::U8(Index::new("banana", Structure::Array)?);"#,
        "assert_eq!(opened.symbol_type(), SymbolType::U8);"
    );
}

// Inline, so that the sixteen kinds of index are compiled only into programs that use them.
#[doc(hidden)]
impl Stored for AnyIndex {
    #[inline]
    fn contents(&self) -> Contents<'_> {
        each!(index = self => index.contents())
    }

    #[inline]
    fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        match loader.header().symbol_type {
            SymbolType::U8 => Stored::load(loader).map(Self::U8),
            SymbolType::U16 => Stored::load(loader).map(Self::U16),
            SymbolType::U32 => Stored::load(loader).map(Self::U32),
            SymbolType::Char => Stored::load(loader).map(Self::Char),
        }
    }

    #[inline]
    fn check(&self, options: &Options<'_>) -> Result<(), Error> {
        each!(index = self => index.check(options))
    }
}

macro_rules! from_index {
    ($($variant:ident($symbol:ty)),*) => {$(
        impl From<Index<$symbol>> for AnyIndex {
            fn from(index: Index<$symbol>) -> Self {
                Self::$variant(index)
            }
        }
    )*};
}

from_index!(U8(u8), U16(u16), U32(u32), Char(char));
