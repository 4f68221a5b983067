//! How this crate branches on the symbol type, so that the programs need not for any question.

use endpos::SymbolType;

/// One thing of whichever symbol type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Any<A, B, C, D> {
    U8(A),
    U16(B),
    U32(C),
    Char(D),
}

/// The [`Any`] of a generic type: `any!(Vec)` holds a `Vec<u8>`, a `Vec<u16>` and so on.
macro_rules! any {
    ($($name:ident)::+ $(<$life:lifetime>)?) => {
        $crate::any::Any<
            $($name)::+<$($life,)? u8>,
            $($name)::+<$($life,)? u16>,
            $($name)::+<$($life,)? u32>,
            $($name)::+<$($life,)? char>,
        >
    };
}

/// Evaluates `$body` with what an [`Any`], or the enum `$of` with the same variants, holds as
/// `$thing`. In the body, `$wrap` makes an [`Any`] of the same symbol type.
macro_rules! each {
    ($thing:pat = $any:expr $(; $wrap:ident)? => $body:expr) => {{
        use $crate::any::Any;
        each!(Any => $thing = $any $(; $wrap)? => $body)
    }};
    ($of:ident => $thing:pat = $any:expr $(; $wrap:ident)? => $body:expr) => {
        match $any {
            $of::U8($thing) => { $(let $wrap = $crate::any::Any::U8;)? $body }
            $of::U16($thing) => { $(let $wrap = $crate::any::Any::U16;)? $body }
            $of::U32($thing) => { $(let $wrap = $crate::any::Any::U32;)? $body }
            $of::Char($thing) => { $(let $wrap = $crate::any::Any::Char;)? $body }
        }
    };
}

/// Evaluates `$body` with `$S` as the type that a [`SymbolType`] stands for, and `$wrap` as in
/// [`each`].
macro_rules! with_type {
    ($S:ident = $symbol_type:expr $(; $wrap:ident)? => $body:expr) => {{
        use endpos::SymbolType::*;
        match $symbol_type {
            U8 => { type $S = u8; $(let $wrap = $crate::any::Any::U8;)? $body }
            U16 => { type $S = u16; $(let $wrap = $crate::any::Any::U16;)? $body }
            U32 => { type $S = u32; $(let $wrap = $crate::any::Any::U32;)? $body }
            Char => { type $S = char; $(let $wrap = $crate::any::Any::Char;)? $body }
        }
    }};
}
pub(crate) use {any, each, with_type};

impl<A, B, C, D> Any<A, B, C, D> {
    pub(crate) fn symbol_type(&self) -> SymbolType {
        match self {
            Self::U8(_) => SymbolType::U8,
            Self::U16(_) => SymbolType::U16,
            Self::U32(_) => SymbolType::U32,
            Self::Char(_) => SymbolType::Char,
        }
    }
}

impl<A: 'static, B: 'static, C: 'static, D: 'static> Any<A, B, C, D> {
    /// What it holds, if that is a `T`: how a second value joins one that [`each`] has opened.
    pub(crate) fn get<T: 'static>(&self) -> Option<&T> {
        each!(thing = self => <dyn std::any::Any>::downcast_ref(thing))
    }
}

impl<T, A, B, C, D> Iterator for Any<A, B, C, D>
where
    A: Iterator<Item = T>,
    B: Iterator<Item = T>,
    C: Iterator<Item = T>,
    D: Iterator<Item = T>,
{
    type Item = T;

    fn next(&mut self) -> Option<T> {
        each!(items = self => items.next())
    }
}
