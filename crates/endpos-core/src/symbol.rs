use std::fmt::{self, Debug};
use std::hash::Hash;

/// One element of a text: a `u8`, `u16`, `u32` or `char`.
///
/// Every value is data; none is reserved as a separator. `into()` gives a symbol's number, and
/// symbols are ordered by it. The trait is sealed.
pub trait Symbol:
    Copy + Ord + Hash + Debug + Default + Into<u32> + Send + Sync + 'static + sealed::Sealed
{
    /// The symbol with this number, if the type has one.
    ///
    /// ```
    /// use endpos_core::Symbol;
    ///
    /// assert_eq!(u16::from_number(7), Some(7));
    /// assert_eq!(u16::from_number(70_000), None);
    /// ```
    fn from_number(number: u32) -> Option<Self>;
}

/// A [`Symbol`] type as a value. It is displayed as the type's name.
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
    /// The value that stands for `S`.
    pub fn of<S: Symbol>() -> Self {
        S::TYPE
    }
}

impl fmt::Display for SymbolType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::U8 => "u8",
            Self::U16 => "u16",
            Self::U32 => "u32",
            Self::Char => "char",
        })
    }
}

mod sealed {
    pub trait Sealed:
        bytemuck::Zeroable + bytemuck::NoUninit + bytemuck::CheckedBitPattern
    {
        const TYPE: super::SymbolType;
    }
}

macro_rules! symbols {
    ($($type:ty => $variant:ident),*) => {$(
        impl sealed::Sealed for $type {
            const TYPE: SymbolType = SymbolType::$variant;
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
