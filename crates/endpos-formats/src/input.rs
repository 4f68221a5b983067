//! What a caller names to be read.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::{self, Error};
use crate::label::Label;

/// Somewhere to read from. Nothing is opened until it is read.
///
/// # Examples
///
/// ```
/// use endpos_formats::{AnyText, Input, Reader};
///
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("a.txt"), "from a folder")?;
/// let inputs = [
///     Input::file(folder.path()),
///     Input::reader("b.txt", &b"from a stream"[..]),
///     Input::literal("as it is"),
/// ];
/// let corpus = Reader::new().read(inputs)?;
/// let AnyText::U8(text) = corpus.text() else { unreachable!() };
/// assert_eq!(text.document(0), Some(&b"from a folder"[..]));
/// assert_eq!((text.name(1), text.name(2)), (Some("b.txt"), None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Input<'a> {
    /// What gives the format and the document's name.
    pub(crate) path: Option<PathBuf>,
    pub(crate) data: Data<'a>,
}

pub(crate) enum Data<'a> {
    /// The file at the input's path.
    File,
    Stdin,
    Stream(Box<dyn Read + Send + 'a>),
    Literal(Vec<u8>),
}

impl<'a> Input<'a> {
    /// A file, or a folder: then every file in it and beneath it, in the order of their names,
    /// except hidden ones.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), data: Data::File }
    }

    /// Standard input, which one reading may name only once. It has no extension to give a format,
    /// and its document has no name.
    pub fn stdin() -> Self {
        Self { path: None, data: Data::Stdin }
    }

    /// Any stream, read as a file called `name` would be.
    pub fn reader(name: impl Into<PathBuf>, reader: impl Read + Send + 'a) -> Self {
        Self { path: Some(name.into()), data: Data::Stream(Box::new(reader)) }
    }

    /// One unnamed document, whatever the format. Beside tokens, it is written as a pattern of
    /// tokens is: ids separated by spaces or commas.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader};
    ///
    /// let inputs = [Input::reader("ids.u16", &[7, 0][..]), Input::literal("8, 9")];
    /// let corpus = Reader::new().read(inputs)?;
    /// let AnyText::U16(text) = corpus.text() else { unreachable!() };
    /// assert_eq!(text.document(1), Some(&[8, 9][..]));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn literal(document: impl Into<Vec<u8>>) -> Self {
        Self { path: None, data: Data::Literal(document.into()) }
    }

    /// The path, or an empty one.
    pub(crate) fn path(&self) -> &Path {
        self.path.as_deref().unwrap_or("".as_ref())
    }

    pub(crate) fn is_folder(&self) -> bool {
        matches!(self.data, Data::File) && self.path().is_dir()
    }

    /// What errors call this input.
    pub(crate) fn label(&self) -> Label {
        match (&self.path, &self.data) {
            (Some(path), _) => path.into(),
            (None, Data::Literal(_)) => Label::Literal,
            (None, _) => Label::Stdin,
        }
    }

    pub(crate) fn open(self) -> Result<Box<dyn Read + Send + 'a>, Error> {
        Ok(match self.data {
            Data::File => Box::new(File::open(self.path()).map_err(error::io)?),
            Data::Stdin => Box::new(io::stdin()),
            Data::Stream(stream) => stream,
            Data::Literal(document) => Box::new(io::Cursor::new(document)),
        })
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.label().to_string()).finish()
    }
}
