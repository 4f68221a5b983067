use endpos_core::internal::Monitor;
use endpos_core::{Options, Text};

use crate::collector::{Collector, as_name};
use crate::encoding::{self, Encoding};
use crate::error::{Cause, Error};
use crate::format::SymbolType;
use crate::lines::for_each_line;
use crate::{Format, Input, Notation, Unit, fasta};

/// A text whose symbol type is known only at run time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnyText {
    /// Bytes.
    U8(Text<u8>),
    /// 16-bit tokens.
    U16(Text<u16>),
    /// 32-bit tokens.
    U32(Text<u32>),
    /// Characters.
    Char(Text<char>),
}

/// What a [`Reader`] read.
#[derive(Clone, Debug)]
pub struct Corpus {
    text: AnyText,
    notation: Notation,
}

impl Corpus {
    /// The documents of all inputs, in order.
    pub fn text(&self) -> &AnyText {
        &self.text
    }

    /// How to read patterns for this text.
    pub fn notation(&self) -> Notation {
        self.notation
    }
}

/// Reads inputs into one text.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    format: Option<Format>,
    unit: Unit,
    keep_case: bool,
    memory_budget: Option<usize>,
}

/// An input with what is known of it before reading. A literal has no format.
struct Planned<'a> {
    input: Input<'a>,
    format: Option<Format>,
    bytes: u64,
}

impl Reader {
    /// A reader of bytes that goes by each file's extension, in either case: `.fa`, `.fasta`,
    /// `.fas`, `.fna`, `.faa`, `.ffn`, `.frn` and `.fsa` are FASTA, `.u16` and `.u32` are tokens,
    /// and the rest is raw.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads every input in this format, whatever its extension.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Sets what a symbol of text is.
    #[must_use]
    pub fn unit(mut self, unit: Unit) -> Self {
        self.unit = unit;
        self
    }

    /// Keeps the case of FASTA sequences. By default they are folded to upper case, and so are
    /// patterns and literals if every other input is FASTA.
    #[must_use]
    pub fn keep_case(mut self, keep: bool) -> Self {
        self.keep_case = keep;
        self
    }

    /// Stops when the text needs more than `bytes`.
    #[must_use]
    pub fn memory_budget(mut self, bytes: usize) -> Self {
        self.memory_budget = Some(bytes);
        self
    }

    /// Reads the inputs in order, in O(their size).
    ///
    /// # Errors
    ///
    /// If an input cannot be read or is not valid in its format, if inputs differ in their type of
    /// symbol, or if the text is past the size limit or the budget. What names and file sizes show
    /// is reported before anything is read.
    pub fn read<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Result<Corpus, Error> {
        let (mut plan, mut symbols) = (Vec::new(), None);
        for input in inputs {
            let label = input.label();
            let planned = self.plan(input, &plan, &mut symbols);
            plan.push(planned.map_err(|error| error.within(&label))?);
        }
        let symbols = match symbols {
            Some(symbols) => symbols,
            None => SymbolType::of(self.format.unwrap_or(Format::Raw), self.unit)?,
        };
        let mut formats = plan.iter().filter_map(|planned| planned.format).peekable();
        let all_fasta = formats.peek().is_some() && formats.all(|format| format == Format::Fasta);
        let notation = Notation { symbols, fold_case: all_fasta && !self.keep_case };
        let text = match symbols {
            SymbolType::U8 => AnyText::U8(self.read_as(plan, notation)?),
            SymbolType::U16 => AnyText::U16(self.read_as(plan, notation)?),
            SymbolType::U32 => AnyText::U32(self.read_as(plan, notation)?),
            SymbolType::Char => AnyText::Char(self.read_as(plan, notation)?),
        };
        Ok(Corpus { text, notation })
    }

    fn plan<'a>(
        &self,
        input: Input<'a>,
        before: &[Planned<'a>],
        symbols: &mut Option<SymbolType>,
    ) -> Result<Planned<'a>, Error> {
        if input.as_literal().is_some() {
            return Ok(Planned { input, format: None, bytes: 0 });
        }
        if input.is_stdin() && before.iter().any(|planned| planned.input.is_stdin()) {
            return Err(Cause::StdinTwice.error());
        }
        let bytes = input.known_bytes()?;
        let format = Format::of(input.path().unwrap_or("".as_ref()), self.format)?;
        let this = SymbolType::of(format, self.unit)?;
        let earlier = *symbols.get_or_insert(this);
        if this != earlier {
            return Err(Cause::MixedSymbols { this: this.name(), earlier: earlier.name() }.error());
        }
        Ok(Planned { input, format: Some(format), bytes })
    }

    fn read_as<S: Encoding>(
        &self,
        plan: Vec<Planned<'_>>,
        notation: Notation,
    ) -> Result<Text<S>, Error> {
        let options = Options::new().memory_budget(self.memory_budget.unwrap_or(usize::MAX));
        let monitor = Monitor::new(&options);
        let mut text = Collector::new(monitor);

        let mut least = 0u64;
        for planned in &plan {
            if matches!(planned.format, Some(Format::Raw | Format::U16 | Format::U32)) {
                least = least.saturating_add(1 + planned.bytes / S::MAX_BYTES as u64);
                text.check_room(least).map_err(|error| error.within(&planned.input.label()))?;
            }
        }
        for Planned { input, format, .. } in plan {
            let label = input.label();
            let read = match format {
                Some(format) => self.read_one(input, format, monitor, &mut text),
                None => read_literal(input.as_literal().unwrap_or_default(), notation, &mut text),
            };
            read.map_err(|error| error.within(&label))?;
        }
        Ok(text.finish())
    }

    fn read_one<S: Encoding>(
        &self,
        input: Input<'_>,
        format: Format,
        monitor: Monitor<'_>,
        text: &mut Collector<'_, S>,
    ) -> Result<(), Error> {
        match format {
            Format::Raw | Format::U16 | Format::U32 => {
                let name = input.path().map(|path| as_name(path.as_os_str().as_encoded_bytes()));
                text.start_document(name.as_deref())?;
                encoding::read_all(input.open()?, text)
            }
            Format::Lines => for_each_line(input.open()?, monitor, |line| {
                text.start_document(None)?;
                text.extend(&S::decode(line.bytes, line.offset)?)
            }),
            Format::Fasta => fasta::read(input.open()?, !self.keep_case, monitor, text),
        }
    }
}

fn read_literal<S: Encoding>(
    written: &[u8],
    notation: Notation,
    text: &mut Collector<'_, S>,
) -> Result<(), Error> {
    let document = notation.parse(written)?;
    let Some(symbols) = document.symbols() else {
        let largest = document.as_ids().and_then(|ids| ids.iter().max().copied());
        return Err(Cause::IdTooLarge(largest.unwrap_or_default()).error());
    };
    text.start_document(None)?;
    text.extend(&symbols)
}
