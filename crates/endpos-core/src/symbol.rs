use std::fmt::Debug;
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

mod sealed {
    pub trait Sealed: bytemuck::Zeroable + bytemuck::NoUninit {}
}

macro_rules! symbols {
    ($($type:ty),*) => {$(
        impl sealed::Sealed for $type {}

        impl Symbol for $type {
            #[inline]
            fn from_number(number: u32) -> Option<Self> {
                Self::try_from(number).ok()
            }
        }
    )*};
}

symbols!(u8, u16, u32, char);
