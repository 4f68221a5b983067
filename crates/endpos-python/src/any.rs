//! Values whose symbol type is known only at run time, and the names that Python gives to choices.

use endpos::{Structure, SymbolType};

use crate::error::{Result, invalid};

/// One thing of whichever symbol type.
#[derive(Clone)]
pub(crate) enum Any<A, B, C, D> {
    U8(A),
    U16(B),
    U32(C),
    Char(D),
}

/// The [`Any`] of a generic type.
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

/// Evaluates `$body` with what an [`Any`], or an enum like it, holds. In the body, `$wrap` makes an
/// [`Any`] of the same symbol type.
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
pub(crate) use {any, each};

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

/// A symbol of a type, to infer that type from.
pub(crate) fn example_of(symbol_type: SymbolType) -> Any<u8, u16, u32, char> {
    match symbol_type {
        SymbolType::U8 => Any::U8(0),
        SymbolType::U16 => Any::U16(0),
        SymbolType::U32 => Any::U32(0),
        SymbolType::Char => Any::Char('\0'),
    }
}

/// The value that has this name, where `what` is the parameter.
pub(crate) fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let chosen = choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1);
    chosen.ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| format!("'{}'", choice.0)).collect();
        invalid(format!("{what} must be one of {}, not '{name}'", names.join(", ")))
    })
}

pub(crate) fn symbol_type_named(name: &str) -> Result<SymbolType> {
    use SymbolType::{Char, U8, U16, U32};
    choose("symbol_type", name, &[("u8", U8), ("u16", U16), ("u32", U32), ("char", Char)])
}

pub(crate) fn structure_named(name: &str) -> Result<Structure> {
    let choices: Vec<_> = Structure::ALL.iter().map(|&choice| (choice.name(), choice)).collect();
    choose("structure", name, &choices)
}
