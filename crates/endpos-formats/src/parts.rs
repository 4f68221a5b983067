//! Gathers documents into one text after another.

use std::fmt;

use endpos_core::{MAX_SIZE, Symbol, SymbolType, Text};

use crate::collector::Collector;
use crate::context::Context;
use crate::decoder::{Decoder, Store};
use crate::documents::Documents;
use crate::error::{Access, Error, Excess, fail};
use crate::notation::Notation;
use crate::note::Note;
use crate::stream::PIECE;

/// [`Parts`] whose symbol type is known only at run time: the answer of
/// [`Reader::read_parts`](crate::Reader::read_parts).
#[derive(Debug)]
pub enum AnyParts<'a> {
    /// Bytes.
    U8(Parts<'a, u8>),
    /// 16-bit tokens.
    U16(Parts<'a, u16>),
    /// 32-bit tokens.
    U32(Parts<'a, u32>),
    /// Characters.
    Char(Parts<'a, char>),
}

impl<'a> AnyParts<'a> {
    pub(crate) fn new(documents: Documents<'a>) -> Self {
        match documents.notation.symbols {
            SymbolType::U8 => Self::U8(Parts::new(documents)),
            SymbolType::U16 => Self::U16(Parts::new(documents)),
            SymbolType::U32 => Self::U32(Parts::new(documents)),
            SymbolType::Char => Self::Char(Parts::new(documents)),
        }
    }
}

/// The documents of some inputs as successive texts of bounded size, split between documents.
///
/// # Examples
///
/// ```
/// use endpos_formats::{AnyParts, Format, Input, Reader};
///
/// let input = Input::reader("words", &b"one\ntwo\nthree\n"[..]);
/// let AnyParts::U8(mut parts) = Reader::new().format(Format::Lines).read_parts([input])? else {
///     unreachable!("lines are read as bytes")
/// };
/// let mut sizes = Vec::new();
/// while let Some(text) = parts.next_part(8)? {
///     sizes.push(text.document_count());
/// }
/// assert_eq!(sizes, [2, 1]);
/// # Ok::<(), endpos_formats::Error>(())
/// ```
pub struct Parts<'a, S: Symbol> {
    documents: Documents<'a>,
    decoder: Decoder<'static, S, Filling<S>>,
    state: State,
}

enum State {
    Reading,
    Done,
    Failed,
}

impl<'a, S: Symbol> Parts<'a, S> {
    fn new(documents: Documents<'a>) -> Self {
        let context = documents.context.clone();
        let part = Collector::new(&context);
        let filling = Filling {
            part,
            context,
            max_size: 0,
            last: None,
            symbols: Vec::new(),
            started: 0,
            alphabet: None,
        };
        Self { documents, decoder: Decoder::new(filling), state: State::Reading }
    }

    /// How to read patterns and queries for the parts. Each part holds it too.
    pub fn notation(&self) -> &Notation {
        &self.documents.notation
    }

    /// What the user should know about the inputs that were opened since the last call.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyParts, Input, Reader};
    ///
    /// let input = Input::reader("empty.fa", std::io::empty());
    /// let AnyParts::U8(mut parts) = Reader::new().read_parts([input])? else { unreachable!() };
    /// parts.next_part(100)?;
    /// assert_eq!(parts.take_notes()[0].to_string(), "empty.fa: holds no documents");
    /// assert_eq!(parts.take_notes(), []);
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn take_notes(&mut self) -> Vec<Note> {
        self.documents.context.take_notes()
    }

    /// Reads as many further documents as fit in `max_size` symbols plus documents, or in
    /// [`MAX_SIZE`] if that is less, in O(their size). Gives `None` after the last part. Inputs
    /// without documents give one empty part, and no other part is empty.
    ///
    /// The reader's budget applies to each part, and a part also ends once its documents' names and
    /// places take a quarter of that. So the parts depend only on the documents, `max_size` and the
    /// budget. Beside the part, memory holds the one document that is being read.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if one document alone does not fit, and as for
    /// [`Reader::read`](crate::Reader::read). Every call after an error fails too.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyParts, ErrorKind, Input, Reader};
    ///
    /// let inputs = [Input::literal("ab"), Input::literal("cde")];
    /// let AnyParts::U8(mut parts) = Reader::new().read_parts(inputs)? else { unreachable!() };
    /// assert_eq!(parts.next_part(4)?.unwrap().document(0), Some(&b"ab"[..]));
    /// assert_eq!(parts.next_part(3).unwrap_err().kind(), ErrorKind::TooLarge);
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn next_part(&mut self, max_size: usize) -> Result<Option<Text<S>>, Error> {
        self.next_sized(&|_| max_size.min(MAX_SIZE))
    }

    fn next_sized(&mut self, size_for: &dyn Fn(usize) -> usize) -> Result<Option<Text<S>>, Error> {
        match std::mem::replace(&mut self.state, State::Failed) {
            State::Failed => return fail(Access::Ended),
            State::Done => {
                self.state = State::Done;
                return Ok(None);
            }
            State::Reading => self.state = self.fill(size_for)?,
        }
        Ok(Some(self.decoder.store.part.take(self.documents.notation.to_metadata())))
    }

    fn fill(&mut self, size_for: &dyn Fn(usize) -> usize) -> Result<State, Error> {
        // The last part is the caller's now, and no longer counts against the budget.
        self.decoder.store.part.check_room(0)?;
        let mut sized_for = None;
        loop {
            let filling = &mut self.decoder.store;
            let distinct = filling.alphabet.as_ref().map_or(0, |alphabet| alphabet.count);
            if sized_for.replace(distinct) != Some(distinct) {
                filling.max_size = size_for(distinct);
                filling.check_last(0)?;
            }
            // A step starts at most one document, so none is passed over once the part is full.
            if !filling.last_fits() {
                return Ok(State::Reading);
            }
            if !self.documents.step(&mut self.decoder)? {
                self.decoder.store.keep_last()?;
                return Ok(State::Done);
            }
        }
    }
}

/// [`Parts::next_part`] for an index whose memory depends on its alphabet, and which may be larger
/// than [`MAX_SIZE`]. `size_for` gives the most symbols plus documents for a number of distinct
/// symbols. Each byte of the documents' table counts as one.
///
/// # Errors
///
/// As there.
pub fn next_large_part<S: Symbol>(
    parts: &mut Parts<'_, S>,
    size_for: &dyn Fn(usize) -> usize,
) -> Result<Option<Text<S>>, Error> {
    let filling = &mut parts.decoder.store;
    filling.part.is_large = true;
    filling.alphabet.get_or_insert_default();
    parts.next_sized(size_for)
}

/// Counts the distinct symbols so far. Very large ids are all taken to differ.
#[derive(Default)]
struct Alphabet {
    occurs: Vec<bool>,
    count: usize,
}

impl Alphabet {
    const MOST: usize = 1 << 21;

    fn add<S: Symbol>(&mut self, symbols: &[S]) {
        for number in symbols.iter().map(|&symbol| symbol.into() as usize) {
            if self.occurs.get(number) == Some(&true) {
                continue;
            }
            self.count = Self::MOST.min(self.count + 1);
            if number < Self::MOST {
                self.occurs.resize(self.occurs.len().max(number + 1), false);
                self.occurs[number] = true;
            }
        }
    }
}

impl<S: Symbol> fmt::Debug for Parts<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parts").field("notation", &self.documents.notation).finish_non_exhaustive()
    }
}

/// A part, and the last document so far, which joins it only when it is known to fit.
struct Filling<S: Symbol> {
    part: Collector<S>,
    context: Context,
    max_size: usize,
    /// The last document's name, if there is such a document, and its symbols.
    last: Option<Option<String>>,
    symbols: Vec<S>,
    started: usize,
    /// Of all parts so far, if their size depends on it.
    alphabet: Option<Alphabet>,
}

impl<S: Symbol> Filling<S> {
    fn last_slots(&self) -> usize {
        usize::from(self.last.is_some()) + self.symbols.len()
    }

    fn last_fits(&self) -> bool {
        // Many short documents with long names take more memory than their slots tell.
        let is_heavy = self.context.asked().is_some_and(|budget| self.part.overhead() > budget / 4);
        let table = if self.alphabet.is_some() { self.part.overhead() } else { 0 };
        !is_heavy && self.part.slots() + table + self.last_slots() <= self.max_size
    }

    /// Checks that the last document would fit in a part of its own with `more` symbols.
    fn check_last(&self, more: usize) -> Result<(), Error> {
        let most = self.max_size.min(MAX_SIZE);
        if self.last_slots() + more <= most {
            return self.context.check_buffer((self.symbols.len() + more) * size_of::<S>());
        }
        let document = match &self.last {
            Some(Some(name)) => format!("`{name}`"),
            _ => (self.started - 1).to_string(),
        };
        fail(Excess::Document { document, limit: most.saturating_sub(1) })
    }

    fn keep_last(&mut self) -> Result<(), Error> {
        let Some(name) = self.last.take() else { return Ok(()) };
        self.part.start(name.as_deref())?;
        self.part.extend(&self.symbols)?;
        self.symbols.clear();
        self.symbols.shrink_to(PIECE);
        Ok(())
    }
}

impl<S: Symbol> Store<S> for Filling<S> {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.keep_last()?;
        self.last = Some(name.map(str::to_owned));
        self.started += 1;
        self.check_last(0)
    }

    fn extend(&mut self, symbols: &[S]) -> Result<(), Error> {
        self.check_last(symbols.len())?;
        self.symbols.extend_from_slice(symbols);
        self.alphabet.iter_mut().for_each(|alphabet| alphabet.add(symbols));
        Ok(())
    }
}
