//! Sequences of symbols, on their way into an index or out of one.

use std::borrow::Cow;

use endpos::{Symbol, SymbolType};
use endpos_formats::WrittenPattern;

use crate::any::{Any, any, each, with_type};
use crate::{Error, Result};

/// A sequence of symbols of any type.
///
/// Those that are given to an index or a builder must have its type, which its
/// [`batch`](crate::Indexes::batch) sees to. Others make the call panic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbols<'a> {
    /// Bytes.
    U8(Cow<'a, [u8]>),
    /// 16-bit tokens.
    U16(Cow<'a, [u16]>),
    /// 32-bit tokens.
    U32(Cow<'a, [u32]>),
    /// Characters.
    Char(Cow<'a, [char]>),
}

impl Symbols<'_> {
    /// How many there are.
    pub fn len(&self) -> usize {
        each!(Self => symbols = self => symbols.len())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn typed<S: Variant>(&self) -> &[S] {
        S::inside(self).expect("the symbols have the index's type")
    }
}

/// A symbol type, as one of the variants of [`Symbols`].
pub(crate) trait Variant: Symbol {
    fn wrap<'a>(symbols: impl Into<Cow<'a, [Self]>>) -> Symbols<'a>;

    fn inside<'a>(symbols: &'a Symbols<'_>) -> Option<&'a [Self]>;
}

macro_rules! variants {
    ($($variant:ident($symbol:ty)),*) => {$(
        impl<'a> From<&'a [$symbol]> for Symbols<'a> {
            fn from(symbols: &'a [$symbol]) -> Self {
                Self::$variant(symbols.into())
            }
        }

        impl Variant for $symbol {
            fn wrap<'a>(symbols: impl Into<Cow<'a, [Self]>>) -> Symbols<'a> {
                Symbols::$variant(symbols.into())
            }

            fn inside<'a>(symbols: &'a Symbols<'_>) -> Option<&'a [Self]> {
                if let Symbols::$variant(symbols) = symbols { Some(symbols) } else { None }
            }
        }
    )*};
}

variants!(U8(u8), U16(u16), U32(u32), Char(char));

/// Sequences of one symbol type, end to end, which are filled from whatever the caller has.
///
/// Each value that is pushed must fit the type; the caller checks that, since it alone can say
/// where a bad one came from.
pub struct Batch {
    pub(crate) symbols: any!(Vec),
    /// Where each sequence that has been ended ends.
    ends: Vec<usize>,
    folds_case: bool,
}

impl Batch {
    /// An empty batch, which takes symbols as they are.
    pub fn new(symbol_type: SymbolType) -> Self {
        Self::folding(symbol_type, false)
    }

    pub(crate) fn folding(symbol_type: SymbolType, folds_case: bool) -> Self {
        let symbols = with_type!(S = symbol_type; wrap => wrap(Vec::<S>::new()));
        Self { symbols, ends: Vec::new(), folds_case }
    }

    /// Appends bytes to the open sequence, each as the symbol of its number.
    pub fn push_bytes(&mut self, bytes: &[u8]) {
        self.push(bytes.iter().map(|&byte| byte.into()));
    }

    /// Appends 16-bit numbers to the open sequence.
    pub fn push_u16(&mut self, numbers: &[u16]) {
        self.push(numbers.iter().map(|&number| number.into()));
    }

    /// Appends a string's characters to the open sequence.
    pub fn push_chars(&mut self, string: &str) {
        self.push(string.chars().map(u32::from));
    }

    /// Appends the symbols with these numbers to the open sequence.
    pub fn push_numbers(&mut self, numbers: &[u32]) {
        self.push(numbers.iter().copied());
    }

    fn push(&mut self, numbers: impl Iterator<Item = u32>) {
        each!(symbols = &mut self.symbols => append(symbols, numbers, self.folds_case));
    }

    /// Makes room for so many more symbols.
    pub fn reserve(&mut self, more: usize) {
        each!(symbols = &mut self.symbols => symbols.reserve(more));
    }

    /// Ends the open sequence.
    pub fn end_sequence(&mut self) {
        self.ends.push(self.symbol_count());
    }

    /// Ends the open symbols as so many sequences of one length.
    pub fn end_rows(&mut self, rows: usize, width: usize) {
        let start = self.symbol_count() - rows * width;
        self.ends.extend((1..=rows).map(|row| start + row * width));
    }

    /// The number of sequences that have been ended.
    pub fn sequence_count(&self) -> usize {
        self.ends.len()
    }

    /// The number of symbols in all.
    pub fn symbol_count(&self) -> usize {
        each!(symbols = &self.symbols => symbols.len())
    }

    /// Forgets everything, and keeps the memory.
    pub fn clear(&mut self) {
        each!(symbols = &mut self.symbols => symbols.clear());
        self.ends.clear();
    }

    /// All the symbols as one sequence.
    pub fn symbols(&self) -> Symbols<'_> {
        each!(symbols = &self.symbols => Variant::wrap(&symbols[..]))
    }

    /// All the symbols' numbers.
    pub fn into_numbers(self) -> Vec<u32> {
        fn numbers(symbols: Vec<impl Symbol>) -> Vec<u32> {
            symbols.into_iter().map(Into::into).collect()
        }
        each!(symbols = self.symbols => numbers(symbols))
    }

    /// The sequences that have been ended.
    pub(crate) fn sequences<S: Symbol>(&self) -> impl ExactSizeIterator<Item = &[S]> {
        let symbols: &Vec<S> = Any::get(&self.symbols).expect("the batch has the index's type");
        let start = |sequence: usize| sequence.checked_sub(1).map_or(0, |before| self.ends[before]);
        (0..self.ends.len()).map(move |sequence| &symbols[start(sequence)..self.ends[sequence]])
    }
}

/// A pattern's symbols. For an id that is too large for their type stands one that is `absent` from
/// the text, and so matches nothing either.
pub(crate) fn with_stand_in<S: Symbol>(
    pattern: &WrittenPattern,
    absent: &dyn Fn() -> Option<u32>,
) -> Result<Vec<S>> {
    const NONE_IS_ABSENT: &str =
        "a pattern has an id that is too large for the text, and no other id is absent from it";
    let symbols = pattern.each_symbol().into_iter();
    let symbols = symbols.map(|own| own.or_else(|| S::from_number(absent()?)));
    symbols.collect::<Option<_>>().ok_or_else(|| Error::Invalid(NONE_IS_ABSENT.into()))
}

fn append<S: Symbol>(symbols: &mut Vec<S>, numbers: impl Iterator<Item = u32>, folds_case: bool) {
    let symbol = |number| S::from_number(number).unwrap_or_default();
    let fold =
        |number| u8::try_from(number).map_or(number, |byte| byte.to_ascii_uppercase().into());
    match folds_case {
        true => symbols.extend(numbers.map(fold).map(symbol)),
        false => symbols.extend(numbers.map(symbol)),
    }
}
