//! What the online indexes share: a text that grows, and the public methods that feed it.

use endpos_core::internal::error::{check_size, ensure};
use endpos_core::internal::file::Loader;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol, Text};

/// The text of an online index, whose last document may be open.
#[derive(Clone, Default)]
pub struct GrowingTape<S: Symbol> {
    /// The text so far.
    pub tape: Tape<S>,
    /// Whether the next symbol goes to the last document.
    pub open: bool,
}

impl<S: Symbol> GrowingTape<S> {
    /// Opens a document if none is open, and appends to it.
    ///
    /// # Errors
    ///
    /// If the text would pass the size limit. Nothing changes then.
    #[inline]
    pub fn append(&mut self, symbols: &[S]) -> Result<(), Error> {
        check_size((self.tape.slots().len() + usize::from(!self.open) + symbols.len()) as u64)?;
        if !self.open {
            self.start_document(None)?;
        }
        self.tape.append(symbols);
        Ok(())
    }

    /// Adds an empty document, which is then the open one.
    ///
    /// # Errors
    ///
    /// If the text would pass the size limit. Nothing changes then.
    pub fn start_document(&mut self, name: Option<&str>) -> Result<(), Error> {
        check_size(self.tape.slots().len() as u64 + 1)?;
        self.tape.start_document(name);
        self.open = true;
        Ok(())
    }

    /// The text of a finished index, to go on with. `open` says whether its last document goes on.
    pub fn resume(text: Text<S>, open: bool) -> Self {
        Self { tape: Tape::from_text(text), open }
    }

    /// What a finished index keeps of it. This undoes [`resume`](Self::resume).
    pub fn finish(self) -> (Text<S>, bool) {
        (self.tape.into_text(), self.open)
    }

    /// Takes from a file whether its last document is open, for [`resume`](Self::resume).
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is damaged.
    pub fn load_open(loader: &mut Loader<'_>) -> Result<bool, Error> {
        let open: bool = loader.number("open")?;
        ensure(loader.header().documents > 0 || !open, "a document is open, but it has none")?;
        Ok(open)
    }
}

/// Declares the public methods for an online index's text, inside its `impl<S>`. The index has a
/// [`GrowingTape`] as `text`, and a method `catch_up` that reads what has been added to that.
/// `$path` is its type in the examples.
#[doc(hidden)]
#[macro_export]
macro_rules! growing_methods {
    ($path:literal) => {
        /// Appends a symbol to the open document, opening one if needed. Amortised O(1).
        ///
        /// # Errors
        ///
        /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text would pass
        /// [`MAX_SIZE`](crate::MAX_SIZE). Nothing changes then.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = concat!("let mut online = ", $path, "::new();")]
        /// online.push(b'a')?;
        /// online.push(b'b')?;
        /// assert!(online.contains("ab") && online.is_document_open());
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        #[inline]
        pub fn push(&mut self, symbol: S) -> Result<(), $crate::Error> {
            self.append(&[symbol])
        }

        /// Appends symbols as [`push`](Self::push) would, and is faster than that. An empty slice
        /// opens no document. Amortised O(1) for each symbol.
        ///
        /// # Errors
        ///
        /// As [`push`](Self::push). No symbol is appended then.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = concat!("let mut online = ", $path, "::<u8>::new();")]
        /// online.extend_from_slice("ban")?;
        /// online.extend_from_slice("ana")?;
        /// assert_eq!((online.symbol_count(), online.document_count()), (6, 1));
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        #[inline]
        pub fn extend_from_slice(
            &mut self,
            symbols: impl $crate::Pattern<S>,
        ) -> Result<(), $crate::Error> {
            match &*symbols.symbols() {
                [] => Ok(()),
                symbols => self.append(symbols),
            }
        }

        #[inline]
        fn append(&mut self, symbols: &[S]) -> Result<(), $crate::Error> {
            self.text.append(symbols)?;
            self.catch_up();
            Ok(())
        }

        /// Closes the open document if there is one, and opens a new one, which may have a name.
        /// Amortised O(1), and the name's length.
        ///
        /// # Errors
        ///
        /// [`TooLarge`](crate::ErrorKind::TooLarge) if one more document would pass
        /// [`MAX_SIZE`](crate::MAX_SIZE). Nothing changes then.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = concat!("let mut online = ", $path, "::new();")]
        /// online.push(b'a')?;
        /// online.start_document(Some("second"))?;
        /// online.push(b'b')?;
        /// assert!(!online.contains("ab") && online.to_text().name(1) == Some("second"));
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        pub fn start_document(&mut self, name: Option<&str>) -> Result<(), $crate::Error> {
            self.text.start_document(name)?;
            self.catch_up();
            Ok(())
        }

        /// Closes the open document, or adds an empty one if none is open. Amortised O(1).
        ///
        /// # Errors
        ///
        /// [`TooLarge`](crate::ErrorKind::TooLarge) if an empty document would pass
        /// [`MAX_SIZE`](crate::MAX_SIZE). Nothing changes then.
        ///
        /// # Examples
        ///
        /// ```
        #[doc = concat!("let mut online = ", $path, "::new();")]
        /// online.push(b'a')?;
        /// online.end_document()?;
        /// online.push(b'b')?;
        /// assert!(!online.contains("ab") && online.document_count() == 2);
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        pub fn end_document(&mut self) -> Result<(), $crate::Error> {
            self.text.append(&[])?;
            self.text.open = false;
            self.catch_up();
            Ok(())
        }

        /// Whether the next symbol goes to the last document, and not to a new one. O(1).
        pub fn is_document_open(&self) -> bool {
            self.text.open
        }

        /// The number of symbols so far. O(1).
        pub fn symbol_count(&self) -> usize {
            self.text.tape.symbol_count()
        }

        /// The number of documents so far, the open one included. O(1).
        pub fn document_count(&self) -> usize {
            self.text.tape.document_count()
        }

        /// A copy of the text so far, the open document included. O(n).
        ///
        /// # Examples
        ///
        /// ```
        #[doc = concat!("let mut online = ", $path, "::<u8>::new();")]
        /// online.end_document()?;
        /// online.extend_from_slice("ab")?;
        /// assert!(online.to_text().documents().eq([&b""[..], b"ab"]));
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        pub fn to_text(&self) -> $crate::Text<S> {
            self.text.tape.clone().into_text()
        }
    };
}
