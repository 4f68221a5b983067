use std::fmt::{self, Debug};
use std::hash::Hash;

use endpos_storage::Table;

use crate::Error;
use crate::file::Loader;

/// One element of a text: a `u8`, `u16`, `u32` or `char`.
///
/// Every value is data; none is reserved as a separator. `into()` gives a symbol's number, and
/// symbols are ordered by it. The trait is sealed.
///
/// # Examples
///
/// ```
/// use endpos_core::Symbol;
///
/// fn greatest_number<S: Symbol>(symbols: &[S]) -> Option<u32> {
///     symbols.iter().max().map(|&symbol| symbol.into())
/// }
///
/// assert_eq!(greatest_number(&['a', 'é']), Some(0xE9));
/// ```
///
/// To index words, 64-bit hashes or any other values, give each distinct one an id. That is exact,
/// where cutting a hash to 32 bits would make different values match.
///
/// ```
/// use std::collections::HashMap;
///
/// use endpos::prelude::*;
///
/// let mut ids = HashMap::new();
/// let mut id_of = |word| {
///     let next = ids.len() as u32;
///     *ids.entry(word).or_insert(next)
/// };
/// let words: Vec<u32> = "to be or not to be".split(' ').map(&mut id_of).collect();
/// assert_eq!(SuffixArray::new(words)?.count(["to", "be"].map(id_of)), 2);
/// # Ok::<(), endpos::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a symbol: a text is made of `u8`, `u16`, `u32` or `char`",
    label = "this would be one document whose symbols are `{Self}`",
    note = "for a list of documents, pass `Text::from_documents(list)`",
    note = "for words or 64-bit hashes as symbols, give each a `u32` id, as the docs of `Symbol` show"
)]
pub trait Symbol:
    Copy + Ord + Hash + Debug + Default + Into<u32> + Send + Sync + 'static + sealed::Sealed
{
    /// The symbol with this number, if the type has one. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::Symbol;
    ///
    /// assert_eq!(u16::from_number(7), Some(7));
    /// assert_eq!(u16::from_number(70_000), None);
    /// ```
    fn from_number(number: u32) -> Option<Self>;
}

/// A [`Symbol`] type as a value. There are these four for good, so a `match` on it may be
/// exhaustive. Each method takes O(1).
///
/// # Examples
///
/// ```
/// use endpos_core::SymbolType;
///
/// assert_eq!(SymbolType::of::<u16>(), SymbolType::U16);
/// assert_eq!(SymbolType::Char.name(), "char");
/// assert_eq!(SymbolType::from_name("u32"), Some(SymbolType::U32));
/// assert_eq!(SymbolType::from_name("u64"), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolType {
    /// `u8`
    U8,
    /// `u16`
    U16,
    /// `u32`
    U32,
    /// `char`
    Char,
}

impl SymbolType {
    /// Every symbol type.
    pub const ALL: &[Self] = &[Self::U8, Self::U16, Self::U32, Self::Char];

    /// The value that stands for `S`.
    pub fn of<S: Symbol>() -> Self {
        S::__TYPE
    }

    /// `u8`, `u16`, `u32` or `char`, which is also how it is displayed.
    pub fn name(self) -> &'static str {
        match self {
            Self::U8 => "u8",
            Self::U16 => "u16",
            Self::U32 => "u32",
            Self::Char => "char",
        }
    }

    /// The symbol type with this [`name`](Self::name), if there is one.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|symbol_type| symbol_type.name() == name)
    }
}

impl fmt::Display for SymbolType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Symbols as they lie in memory.
#[inline(always)]
pub fn bytes_of<S: Symbol>(symbols: &[S]) -> &[u8] {
    S::__bytes(symbols)
}

mod sealed {
    use super::{Error, Loader, SymbolType, Table};

    /// What storage needs of a symbol. With bytemuck's traits as its bounds, users' generic code
    /// could come to rely on them. Its items are in scope there, hence their names.
    pub trait Sealed: Sized {
        const __TYPE: SymbolType;

        fn __bytes(symbols: &[Self]) -> &[u8];

        fn __load(loader: &mut Loader<'_>, name: &str) -> Result<Table<Self>, Error>;
    }
}

macro_rules! symbols {
    ($($type:ty => $variant:ident),*) => {$(
        impl sealed::Sealed for $type {
            const __TYPE: SymbolType = SymbolType::$variant;

            #[inline(always)]
            fn __bytes(symbols: &[Self]) -> &[u8] {
                bytemuck::cast_slice(symbols)
            }

            #[inline]
            fn __load(loader: &mut Loader<'_>, name: &str) -> Result<Table<Self>, Error> {
                loader.table(name)
            }
        }

        impl Symbol for $type {
            #[inline]
            fn from_number(number: u32) -> Option<Self> {
                Self::try_from(number).ok()
            }
        }
    )*};
}

symbols!(u8 => U8, u16 => U16, u32 => U32, char => Char);
