//! Text as the tokens of a language model, and back.

mod engine;
#[cfg(feature = "tokenizer")]
mod hugging_face;
mod offsets;
mod stored;

use std::fmt;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex};

use endpos_core::SymbolType;
use endpos_storage::{Lazy, map_on_threads};
use engine::{Engine, Spellings};
pub(crate) use stored::Stored;

use crate::error::{Error, Fault, Refusal, excerpt};
use crate::unicode;

/// About the memory that tokenizing takes for each byte of a text: the text, its normalized copies,
/// the bounds of its words, its ids, and for cleaning their offsets.
pub(crate) const WORKING_BYTES: usize = 16;

/// A Hugging Face `tokenizer.json`, for [`Reader::tokenizer`](crate::Reader::tokenizer). Loading and
/// running one takes the feature `tokenizer`.
///
/// It adds no special tokens, and ignores the file's truncation, padding and dropout. Tokenizers are
/// equal if their files are, apart from those settings and the layout. Clones share their memory.
#[derive(Clone)]
pub struct Tokenizer(Arc<AssertUnwindSafe<Shared>>);

/// Both tables are made on first use, so that opening an index costs neither. A panic leaves them
/// unmade or whole.
struct Shared {
    stored: Stored,
    engine: Lazy<Result<Box<dyn Engine>, Error>>,
    spellings: Lazy<Spellings>,
}

/// The tokenizer that was met last. The parts and shards of a corpus each carry the same one in
/// their metadata, and through this they share one engine. No thread waits for the lock, which a
/// forked process may find held for ever.
static LAST: Mutex<Option<Tokenizer>> = Mutex::new(None);

#[cfg(feature = "tokenizer")]
impl Tokenizer {
    /// Reads a `tokenizer.json`, or the one in a model's folder, in O(its size).
    ///
    /// # Errors
    ///
    /// [`Io`](crate::ErrorKind::Io) if it cannot be read, and as for [`from_json`](Self::from_json).
    pub fn from_file(path: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        use std::io::Read;

        let path = path.as_ref();
        let path = if path.is_dir() { &path.join("tokenizer.json") } else { path };
        let mut json = Vec::new();
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(hugging_face::MOST_BYTES).read_to_end(&mut json));
        read.map_err(crate::error::io)
            .and_then(|_| Self::from_json(json))
            .map_err(|error| error.within(path))
    }

    /// Reads the contents of a `tokenizer.json`, in O(their size).
    ///
    /// # Errors
    ///
    /// [`Malformed`](crate::ErrorKind::Malformed) if the `tokenizers` crate cannot load them.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader, Tokenizer};
    ///
    /// let tokenizer = Tokenizer::from_json(
    ///     r#"{"pre_tokenizer": {"type": "Whitespace"}, "model": {"type": "WordLevel",
    ///         "vocab": {"?": 0, "to": 1, "be": 2}, "unk_token": "?"}}"#,
    /// )?;
    /// let corpus = Reader::new().tokenizer(tokenizer.clone()).read([Input::literal("to be or")])?;
    /// let AnyText::U16(text) = corpus.text() else { unreachable!() };
    /// assert_eq!(text.document(0), Some(&[1, 2, 0][..]));
    /// assert_eq!(corpus.notation().parse_pattern("be")?.symbols(), Some(vec![2u16]));
    /// assert_eq!(tokenizer.decode(&[1, 2])?, "to be");
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Error> {
        let json = json.as_ref();
        let json = str::from_utf8(json.strip_prefix(unicode::UTF8_MARK).unwrap_or(json));
        let prepared = json.map_err(|_| "it is not text".into()).and_then(hugging_face::prepare);
        let (stored, engine) = prepared.map_err(|why| Error::new(Fault::Tokenizer(why)))?;
        let tokenizer = Self::of_stored(stored);
        tokenizer.0.engine.get_or_init(|| Ok(Box::new(engine)));
        Ok(tokenizer)
    }
}

impl Tokenizer {
    pub(crate) fn of_stored(stored: Stored) -> Self {
        let mut last = LAST.try_lock().ok();
        let known = last.as_deref().and_then(Option::as_ref);
        if let Some(known) = known.filter(|known| known.0.stored == stored) {
            return known.clone();
        }
        let shared = Shared { stored, engine: Lazy::new(), spellings: Lazy::new() };
        let tokenizer = Self(Arc::new(AssertUnwindSafe(shared)));
        if let Some(last) = &mut last {
            **last = Some(tokenizer.clone());
        }
        tokenizer
    }

    pub(crate) fn stored(&self) -> &Stored {
        &self.0.stored
    }

    fn engine(&self) -> Result<&dyn Engine, Error> {
        let load = || {
            #[cfg(feature = "tokenizer")]
            let loaded = hugging_face::load(self.stored()).map(|own| Box::new(own) as _);
            #[cfg(not(feature = "tokenizer"))]
            let loaded = Err("the feature `tokenizer` is off".to_owned());
            loaded.map_err(|why| Error::new(Refusal::StoredTokenizer(why)))
        };
        self.0.engine.get_or_init(load).as_deref().map_err(Error::clone)
    }

    fn spellings(&self) -> Result<&Spellings, Error> {
        let engine = self.engine()?;
        Ok(self.0.spellings.get_or_init(|| engine.spellings()))
    }

    pub(crate) fn greatest_id(&self) -> Result<u32, Error> {
        Ok(self.engine()?.greatest_id())
    }

    /// The narrowest type of token that holds every id.
    pub(crate) fn symbol_type(&self) -> Result<SymbolType, Error> {
        let is_narrow = self.greatest_id()? <= u16::MAX.into();
        Ok(if is_narrow { SymbolType::U16 } else { SymbolType::U32 })
    }

    pub(crate) fn unknown_id(&self) -> Option<u32> {
        self.stored().unknown
    }

    /// The ids of a text, in O(its length).
    ///
    /// # Errors
    ///
    /// [`Malformed`](crate::ErrorKind::Malformed) if the tokenizer refuses the text, as one without
    /// a token for unknown words may. [`Unsupported`](crate::ErrorKind::Unsupported) if it comes
    /// from a saved index and cannot be loaded.
    pub fn encode(&self, text: &str) -> Result<Vec<u32>, Error> {
        self.engine()?
            .encode(text)
            .map_err(|why| Error::new(Fault::Untokenizable { text: excerpt(text.as_bytes()), why }))
    }

    /// The text that some ids stand for, special tokens included. A part of a character becomes
    /// U+FFFD, and an id that the tokenizer lacks `<id 70000>`. O(their number), after O(the
    /// vocabulary) on the first call.
    ///
    /// # Errors
    ///
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if it comes from a saved index and cannot be
    /// loaded.
    pub fn decode(&self, ids: &[u32]) -> Result<String, Error> {
        Ok(String::from_utf8_lossy(&self.spell(ids, Start::OfText)?).into_owned())
    }

    /// The bytes that some ids stand for, and the offset in them of each token and of the end.
    fn decode_with_offsets(
        &self,
        ids: &[u32],
        start: Start,
    ) -> Result<(Vec<u8>, Vec<usize>), Error> {
        let spellings = self.spellings()?;
        let is_first_apart = match start {
            Start::OfText => true,
            Start::Within => spellings.has_added_spaces,
            Start::AfterText => false,
        };
        let first = ids.first().filter(|_| is_first_apart);
        let engine = self.engine()?;
        let mut first = first.and_then(|&id| engine.spell_first(id));
        let mut bytes = Vec::new();
        let mut offsets = vec![0];
        for id in ids {
            match first.take().as_deref().or_else(|| spellings.by_id.get(id).map(|own| &**own)) {
                Some(spelling) => bytes.extend_from_slice(spelling),
                // A file of ids may have any.
                None => bytes.extend(format!("<id {id}>").bytes()),
            }
            offsets.push(bytes.len());
        }
        Ok((bytes, offsets))
    }

    /// The exact bytes that some ids stand for.
    pub(crate) fn spell(&self, ids: &[u32], start: Start) -> Result<Vec<u8>, Error> {
        Ok(self.decode_with_offsets(ids, start)?.0)
    }

    /// The text of some ids, in pieces that end before each of these ascending tokens and at the
    /// end. A character that a cut would split goes with the later piece.
    pub(crate) fn decode_cut(&self, ids: &[u32], cuts: &[usize]) -> Result<Vec<String>, Error> {
        let (bytes, offsets) = self.decode_with_offsets(ids, Start::OfText)?;
        let mut start = 0;
        let piece = |&cut: &usize| {
            let end = unicode::around(&bytes, offsets[cut.min(ids.len())]).0.max(start);
            String::from_utf8_lossy(&bytes[std::mem::replace(&mut start, end)..end]).into_owned()
        };
        Ok(cuts.iter().chain([&ids.len()]).map(piece).collect())
    }

    /// For each id, whether its spelling starts with ASCII white space, and whether it ends so.
    pub(crate) fn spaces(&self) -> Result<impl Fn(u32) -> [bool; 2] + Send + Sync + use<>, Error> {
        self.spellings()?;
        let tokenizer = self.clone();
        Ok(move |id| {
            let spelling = tokenizer.0.spellings.get().and_then(|all| all.by_id.get(&id));
            let spelling = spelling.map_or(&[][..], |own| own);
            [spelling.first(), spelling.last()].map(|end| end.is_some_and(u8::is_ascii_whitespace))
        })
    }

    /// The bytes of a text that each of its tokens, which are `ids`, comes from.
    pub(crate) fn offsets(&self, text: &str, ids: &[u32]) -> Result<Vec<Range<usize>>, Error> {
        let vocabulary = offsets::Vocabulary {
            engine: self.engine()?,
            spellings: self.spellings()?,
            unknown: self.unknown_id(),
        };
        Ok(vocabulary.offsets(text, ids))
    }
}

/// Where some tokens stand, which decides whether their text starts with a space.
#[derive(Clone, Copy, Debug)]
pub enum Start {
    /// At the start of a text. The space that SentencePiece puts before every text is dropped.
    OfText,
    /// Somewhere within one. A space that the first token holds is kept, since it tells ` cat` from
    /// the end of `bobcat`. WordPiece holds none, and tells them apart as `cat` and `##cat`.
    Within,
    /// Right after some text, which they continue: ` cat` and `cat` for every tokenizer.
    AfterText,
}

/// The result of `work` on each of some texts, on all threads. Each task takes neighbours until
/// they have some length, so that a thread need not come back for every short one.
pub(crate) fn map_texts<T: Sync, R: Send>(
    texts: &[T],
    len: impl Fn(&T) -> usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    const TASK_BYTES: usize = 1 << 14;
    let mut bytes = 0;
    let tasks = texts.split_inclusive(|text| {
        bytes = if bytes >= TASK_BYTES { 0 } else { bytes } + len(text);
        bytes >= TASK_BYTES
    });
    let results = map_on_threads(tasks, |task| Vec::from_iter(task.iter().map(&work)));
    results.into_iter().flatten().collect()
}

impl PartialEq for Tokenizer {
    fn eq(&self, other: &Self) -> bool {
        self.stored().hash == other.stored().hash
    }
}

impl Eq for Tokenizer {}

impl fmt::Debug for Tokenizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokenizer").field("hash", &self.stored().hash).finish_non_exhaustive()
    }
}
