//! The documents of all sources as one stream, from which texts, parts and queries are made.

use std::collections::VecDeque;

use endpos_core::{Symbol, SymbolType, Text};

use crate::collector::Collector;
use crate::context::Context;
use crate::decoder::{Decoder, StandIn, Store};
use crate::error::{Error, Refusal, fail};
use crate::format::{Format, Unit};
use crate::label::Label;
use crate::notation::{Fold, Notation};
use crate::note::Remark;
use crate::open::{Rules, open_parser};
use crate::parse::{Parser, Sink};
use crate::settings::Settings;
use crate::source::Source;
use crate::symbols::Contents;
use crate::tokenizer::Tokenizer;
use crate::tokenizing::Tokenizing;
use crate::usage::Given;

pub(crate) struct Documents<'a> {
    queue: VecDeque<Queued<'a>>,
    pub(crate) notation: Notation,
    pub(crate) context: Context,
    /// For each source that is done, the format in which its cleaned documents are written.
    pub(crate) cleaned_formats: Vec<Format>,
    /// How many documents each of those had, and how many the next has so far.
    pub(crate) counts: Vec<usize>,
    started: usize,
    /// What stands between the parsers and the decoder, if there is a tokenizer.
    tokenizing: Option<Box<Tokenizing>>,
    rules: Rules,
    symbols: Symbols,
    is_finished: bool,
}

/// Which symbols the sources may have.
#[derive(Clone, Copy)]
enum Symbols {
    /// Inputs to index, which must all have the same symbols in this unit.
    Input(Unit),
    /// Queries, whose tokens may have any width.
    Query,
}

/// A source that waits, or the parser that it has become.
struct Queued<'a> {
    label: Label,
    format: Option<Format>,
    bytes: Option<u64>,
    is_in_folder: bool,
    source: Option<Source<'a>>,
    parser: Option<Box<dyn Parser + 'a>>,
}

impl Queued<'_> {
    fn explain(&self, error: Error) -> Error {
        error.within(&self.label).in_folder(self.is_in_folder)
    }
}

impl<'a> Documents<'a> {
    /// The documents of inputs to index. If names do not tell the type of symbol, the first source
    /// that holds any is opened.
    pub(crate) fn of_inputs(
        settings: &Settings,
        sources: Vec<Source<'a>>,
        context: Context,
    ) -> Result<Self, Error> {
        let notation = notation_of(settings, &sources, &context);
        let mut documents =
            Self::new(sources, notation, settings.rules(), Symbols::Input(settings.unit), context);
        documents.notation.symbols = match &settings.tokenizer {
            Some(tokenizer) => tokenized_symbols(tokenizer, settings)?,
            None => documents.held_symbols(settings)?,
        };
        if documents.notation.is_tokens() {
            documents.notation.fold = Fold::None;
        }
        check_separator(&documents.notation)?;
        documents.mark_used(settings);
        // With literals alone, a format still says what they are made of.
        let says_nothing = |format: Format| format == Format::Lines || format.has_fields();
        if documents.has_files() || !settings.format.is_some_and(says_nothing) {
            documents.context.mark_used(Given::Format);
        }
        if documents.notation.is_sequences {
            documents.context.mark_used(Given::KeepCase);
        }
        documents.check_formats()
    }

    /// The documents of some of the inputs, read in the notation of them all.
    pub(crate) fn of_portion(
        settings: &Settings,
        sources: Vec<Source<'a>>,
        notation: Notation,
        context: Context,
    ) -> Result<Self, Error> {
        Self::new(sources, notation, settings.rules(), Symbols::Input(settings.unit), context)
            .check_formats()
    }

    /// The documents of queries to a text with this notation.
    pub(crate) fn of_queries(
        settings: &Settings,
        sources: Vec<Source<'a>>,
        notation: Notation,
        context: Context,
    ) -> Result<Self, Error> {
        let rules = settings.query_rules(&notation);
        let documents = Self::new(sources, notation, rules, Symbols::Query, context);
        documents.mark_used(settings);
        // Searching a whole file in place of its field would make every record look absent.
        let mut formats =
            documents.queue.iter().filter_map(|queued| Some((queued, queued.format?)));
        if !settings.query_fields.is_empty()
            && !formats.clone().any(|(_, format)| format.has_fields())
            && let Some((queued, format)) = formats.next()
        {
            return Err(queued.explain(Error::new(Refusal::NoFields(format))));
        }
        documents.check_formats()
    }

    fn has_files(&self) -> bool {
        self.queue.iter().any(|queued| queued.format.is_some())
    }

    fn mark_used(&self, settings: &Settings) {
        for format in self.queue.iter().filter_map(|queued| queued.format) {
            settings.mark_used(format, &self.notation, &self.context);
        }
    }

    fn new(
        sources: Vec<Source<'a>>,
        notation: Notation,
        rules: Rules,
        symbols: Symbols,
        context: Context,
    ) -> Self {
        let queue = sources.into_iter().map(|source| Queued {
            label: source.input.label(),
            format: source.format,
            bytes: source.bytes,
            is_in_folder: source.folder.is_some(),
            source: Some(source),
            parser: None,
        });
        Self {
            queue: queue.collect(),
            notation,
            context,
            cleaned_formats: Vec::new(),
            counts: Vec::new(),
            started: 0,
            tokenizing: None,
            rules,
            symbols,
            is_finished: false,
        }
    }

    /// The symbols that the sources hold, or that the options imply if none tells.
    fn held_symbols(&mut self, settings: &Settings) -> Result<SymbolType, Error> {
        match self.first_symbols(settings.unit)? {
            Some(symbols) => Ok(symbols),
            None if settings.format == Some(Format::Npy) => in_unit(SymbolType::U32, settings.unit),
            None => {
                let held = settings.format.and_then(Format::symbols);
                in_unit(held.unwrap_or(SymbolType::U8), settings.unit)
            }
        }
    }

    /// The symbols of the first source that tells any. JSON Lines and arrays tell only by their
    /// content, so they are opened, and stay open in the queue: a pipe cannot be read twice.
    fn first_symbols(&mut self, unit: Unit) -> Result<Option<SymbolType>, Error> {
        for place in 0..self.queue.len() {
            let Some(format) = self.queue[place].format else { continue };
            let held = match format.symbols() {
                None => self.open(place)?.symbols(),
                known => known,
            };
            if let Some(held) = held {
                return in_unit(held, unit).map(Some).map_err(|e| self.queue[place].explain(e));
            }
        }
        Ok(None)
    }

    /// Checks what the sources' formats alone tell of their symbols.
    fn check_formats(self) -> Result<Self, Error> {
        for queued in &self.queue {
            self.check(queued, queued.format.and_then(Format::symbols))?;
        }
        Ok(self)
    }

    fn check(&self, queued: &Queued<'_>, held: Option<SymbolType>) -> Result<(), Error> {
        // A tokenizer takes text, and ids of any width.
        let Some(this) = held.filter(|_| !self.notation.has_tokenizer()) else { return Ok(()) };
        let expected = self.notation.symbols;
        let mixed = |other| fail(Refusal::MixedSymbols { this, other, expected });
        let checked = match self.symbols {
            Symbols::Input(unit) => in_unit(this, unit).and_then(|symbols| {
                if symbols == expected { Ok(()) } else { mixed("an earlier input") }
            }),
            Symbols::Query if this.is_token() == expected.is_token() => Ok(()),
            Symbols::Query if queued.format == Some(Format::Raw) => {
                fail(Refusal::TextQuery(expected))
            }
            Symbols::Query => mixed("the index"),
        };
        checked.map_err(|error| queued.explain(error))
    }

    fn open(&mut self, place: usize) -> Result<&mut (dyn Parser + 'a), Error> {
        let queued = &mut self.queue[place];
        if let Some(source) = queued.source.take() {
            let opened = open_parser(source, &self.notation, &self.rules, &self.context);
            queued.parser = Some(opened.map_err(|error| queued.explain(error))?.0);
        }
        Ok(queued.parser.as_deref_mut().expect("no step follows a failure to open"))
    }

    /// Passes on the next piece of a document, or says that all are read.
    pub(crate) fn step<S: Symbol>(
        &mut self,
        decoder: &mut Decoder<'_, S, impl Store<S>>,
    ) -> Result<bool, Error> {
        if self.notation.has_tokenizer() {
            return self.step_tokenized(decoder);
        }
        decoder.folds_case = self.notation.folds(self.queue.front().and_then(|front| front.format));
        self.step_parser(decoder)
    }

    /// The same through the tokenizer, which reads a batch ahead.
    fn step_tokenized(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        let mut tokenizing = self.tokenizing.take().unwrap_or_else(|| {
            let tokenizer = self.notation.tokenizer().expect("the caller has seen it").clone();
            Box::new(Tokenizing::new(tokenizer, self.notation.symbols, self.context.clone()))
        });
        while !tokenizing.pass_on(sink)? {
            if self.is_finished {
                return Ok(false);
            }
            while !tokenizing.is_full() && !self.is_finished {
                if let Some(front) = self.queue.front().filter(|_| self.started == 0) {
                    tokenizing.start_source(&front.label);
                }
                if !self.step_parser(&mut *tokenizing)? {
                    tokenizing.end_document();
                }
            }
            tokenizing.tokenize()?;
            if self.is_finished {
                tokenizing.note_unknown();
            }
        }
        self.tokenizing = Some(tokenizing);
        Ok(true)
    }

    /// Has the first source that is not done take a step, or says that all are done.
    fn step_parser(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        let Some(front) = self.queue.front() else {
            if !std::mem::replace(&mut self.is_finished, true) {
                self.context.finish()?;
            }
            return Ok(false);
        };
        if front.source.is_some() {
            let held = self.open(0)?.symbols();
            self.check(&self.queue[0], held)?;
        }
        let mut watched = Watched { sink, started: 0 };
        let parser = self.open(0)?;
        let cleaned_format = match parser.step(&mut watched) {
            Ok(goes_on) => (!goes_on).then(|| parser.cleaned_format()),
            Err(error) => return Err(self.queue[0].explain(error)),
        };
        self.started += watched.started;
        if let Some(format) = cleaned_format {
            self.cleaned_formats.push(format);
            self.counts.push(self.started);
            if std::mem::take(&mut self.started) == 0 {
                self.context.note(&self.queue[0].label, Remark::NoDocuments);
            }
            self.queue.pop_front();
        }
        Ok(true)
    }

    /// Reads all documents into one text.
    pub(crate) fn collect<S: Symbol>(
        &mut self,
        stand_in: Option<StandIn<'_, S>>,
    ) -> Result<Text<S>, Error> {
        let text = Collector::new(&self.context);
        // Files whose sizes already pass a limit are refused unread.
        let mut least = 0u64;
        for queued in &self.queue {
            let most_bytes_a_symbol = match queued.format {
                // A token may be of any length.
                Some(Format::Raw) if !self.notation.has_tokenizer() => size_of::<S>() as u64,
                Some(Format::U16) => 2,
                Some(Format::U32) => 4,
                _ => continue,
            };
            least = least.saturating_add(1 + queued.bytes.unwrap_or(0) / most_bytes_a_symbol);
            text.check_room(least).map_err(|error| error.within(&queued.label))?;
        }
        text.check_room(0)?;
        let mut decoder = Decoder::new(text);
        decoder.stand_in = stand_in;
        while self.step(&mut decoder)? {}
        Ok(decoder.store.take(self.notation.to_metadata()))
    }
}

/// A sink that counts the documents that start.
struct Watched<'s> {
    sink: &'s mut dyn Sink,
    started: usize,
}

impl Sink for Watched<'_> {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.started += 1;
        self.sink.start(name)
    }

    fn text(&mut self, bytes: &[u8], offset: u64) -> Result<(), Error> {
        self.sink.text(bytes, offset)
    }

    fn ids(&mut self, ids: &[u64]) -> Result<(), Error> {
        self.sink.ids(ids)
    }
}

/// What text and ids alike become under a tokenizer.
fn tokenized_symbols(tokenizer: &Tokenizer, settings: &Settings) -> Result<SymbolType, Error> {
    match settings.unit {
        Unit::Char => fail(Refusal::BesideTokenizer("characters as the unit")),
        Unit::Byte if settings.ignore_case => fail(Refusal::BesideTokenizer("ignoring case")),
        Unit::Byte => tokenizer.symbol_type(),
    }
}

/// What a file that holds these symbols is read as.
fn in_unit(held: SymbolType, unit: Unit) -> Result<SymbolType, Error> {
    match unit {
        Unit::Char if held.is_token() => fail(Refusal::TokensAsChars),
        Unit::Char => Ok(SymbolType::Char),
        Unit::Byte => Ok(held),
    }
}

/// The notation of a text of these sources, except for its type of symbol.
fn notation_of(settings: &Settings, sources: &[Source<'_>], context: &Context) -> Notation {
    let holds_sequences = |source: &&Source<'_>| source.format.is_some_and(Format::holds_sequences);
    let mut files = sources.iter().filter(|source| source.format.is_some());
    // To a tokenizer, sequences are text like any other.
    let is_tokenized = settings.tokenizer.is_some();
    let first_sequences = files.clone().find(holds_sequences).filter(|_| !is_tokenized);
    let is_sequences = match first_sequences {
        _ if is_tokenized => false,
        Some(_) => files.all(|source| holds_sequences(&source)),
        None => settings.format.is_some_and(Format::holds_sequences),
    };
    let fold = match first_sequences {
        _ if settings.ignore_case => Fold::All,
        _ if settings.keep_case => Fold::None,
        _ if is_sequences => Fold::All,
        Some(source) => {
            context.note(source.input.label(), Remark::PartlyFolded);
            Fold::Sequences
        }
        None => Fold::None,
    };
    let has_fields = sources.iter().any(|source| source.format.is_some_and(Format::has_fields));
    Notation {
        symbols: SymbolType::U8,
        fold,
        is_sequences,
        format: settings.format,
        field: settings.field.clone(),
        is_field_unused: settings.field.is_some() && !has_fields,
        separator: settings.separator,
        tokenizer: settings.tokenizer.clone(),
        has_typed_ids: false,
    }
}

fn check_separator(notation: &Notation) -> Result<(), Error> {
    match (notation.separator, notation.symbols) {
        (Some(_), symbols) if !symbols.is_token() => fail(Refusal::SeparatorInText),
        (Some(id @ 0x1_0000..), SymbolType::U16) => fail(Refusal::WideSeparator(id)),
        _ => Ok(()),
    }
}
