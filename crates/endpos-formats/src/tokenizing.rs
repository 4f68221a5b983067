//! Tokenizes documents between the parsers and the decoder, a batch at a time and on all threads.
//!
//! Parsers give text in pieces, but a token may span any two. So each document is gathered whole.
//! A batch runs on from file to file, so that a folder of small files uses all threads too. Ids that
//! a file holds already pass through in their turn, and need not be whole.

use std::collections::VecDeque;
use std::sync::Arc;

use endpos_core::SymbolType;

use crate::context::Context;
use crate::error::{Error, Fault, fail};
use crate::label::Label;
use crate::note::Remark;
use crate::parse::Sink;
use crate::stream::PIECE;
use crate::tokenizer::{Tokenizer, WORKING_BYTES, map_texts};
use crate::unicode;

/// The bytes of text that are tokenized together. They do not depend on the number of threads, so
/// neither does what fits a budget.
pub(crate) fn batch_bytes(context: &Context) -> usize {
    const MOST: usize = 4 << 20;
    context.asked().map_or(MOST, |budget| (budget / 16 / WORKING_BYTES).clamp(1, MOST))
}

/// The sink that gathers a batch, and then holds its tokens until they are passed on.
pub(crate) struct Tokenizing {
    tokenizer: Tokenizer,
    symbols: SymbolType,
    context: Context,
    /// The source that is being read.
    label: Arc<Label>,
    has_foreign_id: bool,
    /// The last document's text so far, or else how many ids it has had.
    text: String,
    id_count: usize,
    /// The batch, and about its bytes.
    gathered: Vec<(Arc<Label>, Piece)>,
    bytes: usize,
    ready: VecDeque<(Arc<Label>, Piece)>,
    /// How many tokens all text has given, and how many of them are the unknown one.
    tokens: u64,
    unknown: u64,
}

enum Piece {
    Start(Option<String>),
    Ids(Vec<u64>),
    /// A whole document, before and after it is tokenized.
    Text(String),
    Tokens(Vec<u32>),
}

impl Tokenizing {
    pub(crate) fn new(tokenizer: Tokenizer, symbols: SymbolType, context: Context) -> Self {
        Self {
            tokenizer,
            symbols,
            context,
            label: Arc::new(Label::Literal),
            has_foreign_id: false,
            text: String::new(),
            id_count: 0,
            gathered: Vec::new(),
            bytes: 0,
            ready: VecDeque::new(),
            tokens: 0,
            unknown: 0,
        }
    }

    /// Says which source the next documents come from.
    pub(crate) fn start_source(&mut self, label: &Label) {
        self.end_document();
        self.label = Arc::new(label.clone());
        self.has_foreign_id = false;
    }

    pub(crate) fn end_document(&mut self) {
        self.id_count = 0;
        if !self.text.is_empty() {
            let text = std::mem::take(&mut self.text);
            self.gather(text.len(), Piece::Text(text));
        }
    }

    fn gather(&mut self, bytes: usize, piece: Piece) {
        // Many empty documents must fill a batch too.
        const OVERHEAD: usize = 8;
        self.bytes += bytes + OVERHEAD;
        self.gathered.push((Arc::clone(&self.label), piece));
    }

    pub(crate) fn is_full(&self) -> bool {
        self.bytes >= batch_bytes(&self.context)
    }

    /// Tokenizes the documents that have ended.
    pub(crate) fn tokenize(&mut self) -> Result<(), Error> {
        let batch = std::mem::take(&mut self.gathered);
        self.bytes = 0;
        fn text_of((_, piece): &(Arc<Label>, Piece)) -> Option<&str> {
            if let Piece::Text(text) = piece { Some(text) } else { None }
        }
        let tokenizer = &self.tokenizer;
        let tokens = map_texts(
            &batch,
            |own| text_of(own).map_or(0, str::len),
            |own| text_of(own).map(|text| tokenizer.encode(text)).transpose(),
        );
        for ((label, piece), tokens) in batch.into_iter().zip(tokens) {
            let tokens = tokens.map_err(|error| error.within(&*label))?;
            if let (Some(tokens), Some(unknown)) = (&tokens, self.tokenizer.unknown_id()) {
                self.tokens += tokens.len() as u64;
                self.unknown += tokens.iter().filter(|&&id| id == unknown).count() as u64;
            }
            self.ready.push_back((label, tokens.map_or(piece, Piece::Tokens)));
        }
        self.context.report()
    }

    /// Tells of the unknown tokens, once all text is tokenized.
    pub(crate) fn note_unknown(&self) {
        let Self { unknown, tokens, .. } = *self;
        if unknown > 0 {
            let of = if self.context.role().is_asking() { "queries" } else { "inputs" };
            self.context.note("", Remark::UnknownTokens { unknown, tokens, of });
        }
    }

    /// Passes on the next piece, or says that none is ready. As a parser's step, it starts at most
    /// one document.
    pub(crate) fn pass_on(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        let Some((label, piece)) = self.ready.pop_front() else { return Ok(false) };
        let passed = match piece {
            Piece::Start(name) => sink.start(name.as_deref()),
            Piece::Ids(ids) => sink.ids(&ids),
            Piece::Tokens(tokens) => tokens.chunks(PIECE).try_for_each(|some| {
                sink.ids(&Vec::from_iter(some.iter().map(|&id| u64::from(id))))
            }),
            Piece::Text(_) => unreachable!("what is ready is tokenized"),
        };
        passed.map(|()| true).map_err(|error| error.within(&*label))
    }
}

impl Sink for Tokenizing {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.end_document();
        self.gather(name.map_or(0, str::len), Piece::Start(name.map(str::to_owned)));
        Ok(())
    }

    fn text(&mut self, bytes: &[u8], offset: u64) -> Result<(), Error> {
        let held = self.bytes + self.text.len() + bytes.len();
        self.context.check_buffer(held.saturating_mul(WORKING_BYTES))?;
        self.text.push_str(unicode::as_str(bytes, offset)?);
        Ok(())
    }

    fn ids(&mut self, ids: &[u64]) -> Result<(), Error> {
        let greatest = u64::from(self.tokenizer.greatest_id()?);
        let most = if self.symbols == SymbolType::U16 { u16::MAX.into() } else { u32::MAX };
        for (offset, &id) in (self.id_count..).zip(ids).filter(|&(_, &id)| id > greatest) {
            // The decoder would refuse it too, but the parser would then be past its line.
            if id > most.into() && !self.context.role().is_asking() {
                return fail(Fault::IdTooLarge { id, offset, symbols: self.symbols });
            }
            if !std::mem::replace(&mut self.has_foreign_id, true) {
                self.context.note(&self.label, Remark::ForeignIds { greatest });
            }
        }
        self.id_count += ids.len();
        self.gather(ids.len(), Piece::Ids(ids.to_vec()));
        Ok(())
    }
}
