//! From a parser's text and ids to symbols.

use std::sync::Arc;

use endpos_core::{Symbol, SymbolType};

use crate::error::{Error, Fault};
use crate::parse::Sink;
use crate::unicode;

/// Where documents go.
pub(crate) trait Store<S> {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error>;

    /// Appends to the document that was started last.
    fn extend(&mut self, symbols: &[S]) -> Result<(), Error>;
}

/// Gives what an id that is too large for `S` becomes.
pub(crate) type StandIn<'f, S> = Arc<dyn Fn() -> Option<S> + Send + Sync + 'f>;

/// The sink that fills a store with symbols of one type.
pub(crate) struct Decoder<'f, S, T> {
    pub(crate) store: T,
    pub(crate) folds_case: bool,
    /// Without one, an id that is too large is an error.
    pub(crate) stand_in: Option<StandIn<'f, S>>,
    symbols: Vec<S>,
    /// How many symbols the document has so far.
    offset: usize,
}

impl<S: Symbol, T: Store<S>> Decoder<'_, S, T> {
    pub(crate) fn new(store: T) -> Self {
        Self { store, folds_case: false, stand_in: None, symbols: Vec::new(), offset: 0 }
    }

    fn store_letters(&mut self, letters: impl Iterator<Item = char>) -> Result<(), Error> {
        let folds_case = self.folds_case;
        self.symbols.clear();
        self.symbols.extend(letters.map(|letter| {
            let letter = if folds_case { letter.to_ascii_uppercase() } else { letter };
            S::from_number(letter.into()).expect("`S` is the unit of the letters")
        }));
        self.store.extend(&self.symbols)
    }
}

impl<S: Symbol, T: Store<S>> Sink for Decoder<'_, S, T> {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.offset = 0;
        self.store.start(name)
    }

    fn text(&mut self, bytes: &[u8], offset: u64) -> Result<(), Error> {
        if SymbolType::of::<S>() == SymbolType::Char {
            self.store_letters(unicode::as_str(bytes, offset)?.chars())
        } else {
            self.store_letters(bytes.iter().map(|&byte| byte.into()))
        }
    }

    fn ids(&mut self, ids: &[u64]) -> Result<(), Error> {
        self.symbols.clear();
        for (offset, &id) in (self.offset..).zip(ids) {
            let symbol = u32::try_from(id).ok().and_then(S::from_number);
            let symbol = symbol.or_else(|| self.stand_in.as_ref()?());
            let symbols = SymbolType::of::<S>();
            let too_large = || Error::new(Fault::IdTooLarge { id, offset, symbols });
            self.symbols.push(symbol.ok_or_else(too_large)?);
        }
        self.offset += ids.len();
        self.store.extend(&self.symbols)
    }
}
