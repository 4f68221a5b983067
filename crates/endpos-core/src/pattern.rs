use std::borrow::Cow;

use crate::Symbol;

/// Something to search for: a slice, array or vector of symbols, or a string.
///
/// A string means its UTF-8 bytes to an index of `u8`, and its characters to an index of `char`.
pub trait Pattern<S: Symbol> {
    /// The pattern's symbols. Only a string that is read as characters is copied.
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
