use std::borrow::Cow;

use crate::Symbol;

/// Something to search for: a slice, array or vector of symbols, or a string.
///
/// A string means its UTF-8 bytes to an index of `u8`, and its characters to an index of `char`.
///
/// You may implement it for a type of your own.
///
/// # Examples
///
/// ```
/// use endpos_core::Pattern;
///
/// struct Token(u32);
///
/// impl Pattern<u32> for Token {
///     fn symbols(&self) -> std::borrow::Cow<'_, [u32]> {
///         std::slice::from_ref(&self.0).into()
///     }
/// }
///
/// assert_eq!(*Token(7).symbols(), [7]);
/// ```
pub trait Pattern<S: Symbol> {
    /// The pattern's symbols. O(1), except that a string that is read as characters is copied.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_core::Pattern;
    ///
    /// assert_eq!(*Pattern::<u8>::symbols("é"), [0xC3, 0xA9]);
    /// assert_eq!(*Pattern::<char>::symbols("é"), ['é']);
    /// ```
    fn symbols(&self) -> Cow<'_, [S]>;
}

impl<S: Symbol> Pattern<S> for [S] {
    fn symbols(&self) -> Cow<'_, [S]> {
        Cow::Borrowed(self)
    }
}

impl<S: Symbol, const N: usize> Pattern<S> for [S; N] {
    fn symbols(&self) -> Cow<'_, [S]> {
        Cow::Borrowed(self)
    }
}

impl<S: Symbol> Pattern<S> for Vec<S> {
    fn symbols(&self) -> Cow<'_, [S]> {
        Cow::Borrowed(self)
    }
}

impl Pattern<u8> for str {
    fn symbols(&self) -> Cow<'_, [u8]> {
        Cow::Borrowed(self.as_bytes())
    }
}

impl Pattern<char> for str {
    fn symbols(&self) -> Cow<'_, [char]> {
        self.chars().collect()
    }
}

impl<S: Symbol> Pattern<S> for String
where
    str: Pattern<S>,
{
    fn symbols(&self) -> Cow<'_, [S]> {
        self.as_str().symbols()
    }
}

impl<S: Symbol, P: Pattern<S> + ?Sized> Pattern<S> for &P {
    fn symbols(&self) -> Cow<'_, [S]> {
        P::symbols(self)
    }
}

impl<S: Symbol, P: Pattern<S> + ?Sized> Pattern<S> for Box<P> {
    fn symbols(&self) -> Cow<'_, [S]> {
        P::symbols(self)
    }
}

impl<S: Symbol, P: Pattern<S> + ToOwned + ?Sized> Pattern<S> for Cow<'_, P> {
    fn symbols(&self) -> Cow<'_, [S]> {
        P::symbols(self)
    }
}
