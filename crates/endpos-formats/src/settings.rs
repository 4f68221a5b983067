//! What a reader has been asked for, as plain data that the layers beneath it can read.

use std::path::Path;

use endpos_core::SymbolType;

use crate::advice::Role;
use crate::compression::inner_extension;
use crate::context::Context;
use crate::detect::Expectation;
use crate::error::Error;
use crate::format::{Format, Unit};
use crate::input::Input;
use crate::notation::Notation;
use crate::open::Rules;
use crate::parse::fields::{DEFAULT_FIELD, Fallback, Fields};
use crate::progress::SharedOptions;
use crate::selection::Selection;
use crate::source::{self, Source};
use crate::tokenizer::Tokenizer;
use crate::usage::{Given, Usage};

/// The methods of [`Reader`](crate::Reader) that set these say what they mean.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) format: Option<Format>,
    pub(crate) unit: Unit,
    pub(crate) keep_case: bool,
    pub(crate) ignore_case: bool,
    pub(crate) field: Option<String>,
    pub(crate) name_field: Option<String>,
    pub(crate) separator: Option<u32>,
    pub(crate) tokenizer: Option<Tokenizer>,
    /// Whether patterns and literal queries are ids despite a tokenizer.
    pub(crate) has_typed_ids: bool,
    pub(crate) skips_bad_records: bool,
    pub(crate) selection: Selection,
    pub(crate) query_format: Option<Format>,
    pub(crate) query_fields: Vec<String>,
    pub(crate) query_name_field: Option<String>,
    pub(crate) detects_sequences: bool,
    pub(crate) memory_budget: Option<usize>,
    /// What an index will take for each symbol and document.
    pub(crate) index_bytes: usize,
    /// For progress and cancellation only.
    pub(crate) options: Option<SharedOptions>,
    /// If several readings are one job, what they have used of the options.
    pub(crate) usage: Option<Usage>,
}

impl Settings {
    /// The context for a new reading. By itself it answers only for the options of its own kind of
    /// file, since the same reader may read the other kind next.
    pub(crate) fn context(&self, role: Role) -> Context {
        let is_whole_job = self.usage.is_none();
        let usage = self.usage.clone().unwrap_or_else(|| {
            Usage::of(if role.is_asking() { self.query_options() } else { self.input_options() })
        });
        Context::of_reading(self.memory_budget, self.index_bytes, role, usage, is_whole_job)
    }

    pub(crate) fn input_options(&self) -> Vec<Given> {
        let plain = [
            (self.format.is_some(), Given::Format),
            (self.keep_case, Given::KeepCase),
            (self.field.is_some(), Given::Field),
            (self.name_field.is_some(), Given::NameField),
            (self.separator.is_some(), Given::Separator),
            (self.skips_bad_records, Given::SkipBadRecords),
        ];
        let plain = plain.into_iter().filter_map(|(is_given, option)| is_given.then_some(option));
        let include = self.selection.include.iter().cloned().map(Given::Include);
        let exclude = self.selection.exclude.iter().cloned().map(Given::Exclude);
        plain.chain(include).chain(exclude).collect()
    }

    pub(crate) fn query_options(&self) -> Vec<Given> {
        let options = [
            (self.query_format.is_some(), Given::QueryFormat),
            (!self.query_fields.is_empty(), Given::QueryField),
            (self.query_name_field.is_some(), Given::QueryNameField),
        ];
        options.into_iter().filter_map(|(is_given, option)| is_given.then_some(option)).collect()
    }

    /// The files of some inputs to index, each in the format that options and names give it.
    pub(crate) fn list<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        context: &Context,
    ) -> Result<Vec<Source<'a>>, Error> {
        source::list(inputs, |_| self.format, &self.selection, context)
    }

    /// Gives those that are raw only by default the format of their content, where that is wanted.
    pub(crate) fn detect(
        &self,
        sources: &mut [Source<'_>],
        context: &Context,
    ) -> Result<(), Error> {
        if self.format.is_some() {
            return Ok(());
        }
        let expectation = Expectation {
            fields: &self.rules().fields,
            names_field: self.field.is_some() || self.name_field.is_some(),
            needs_field: self.field.is_some(),
            detects_sequences: self.detects_sequences,
            notation: None,
        };
        sources.iter_mut().try_for_each(|source| expectation.detect(source, context))
    }

    /// The files of queries to a text with this notation, each in its format.
    pub(crate) fn query_sources<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        notation: &Notation,
        context: &Context,
    ) -> Result<Vec<Source<'a>>, Error> {
        let asked =
            |path: &Path| self.query_format.or_else(|| self.inherited_format(notation, path));
        let mut sources = source::list(inputs, asked, &self.selection, context)?;
        let fields = self.query_rules(notation).fields;
        let expectation = self.expectation_of_queries(&fields, notation);
        for source in sources.iter_mut().filter(|source| source.format.is_some()) {
            if self.query_format.is_some() {
                context.mark_used(Given::QueryFormat);
                continue;
            }
            source.inherits_format = true;
            expectation.detect(source, context)?;
            if source.format == self.format {
                context.mark_used(Given::Format);
            }
        }
        Ok(sources)
    }

    /// The format that was asked for the text, if a query is to be read in it too.
    fn inherited_format(&self, notation: &Notation, path: &Path) -> Option<Format> {
        let asked = self.format.or(notation.format)?;
        let extension = inner_extension(path);
        let is_text = matches!(extension.as_str(), "txt" | "text" | "md" | "csv" | "tsv");
        let is_typed_as_text = notation.has_tokenizer() && !notation.takes_ids();
        match asked {
            // The text came as ids, but its queries are text unless their names say otherwise.
            Format::U16 | Format::U32 | Format::Npy if is_typed_as_text && extension != "bin" => {
                None
            }
            // A field is asked for, which raw bytes cannot have.
            Format::Raw => self.query_fields.is_empty().then_some(asked),
            // Such a file shows what it is.
            _ if asked.is_dataset() => None,
            // Any text of even length would pass for tokens.
            Format::U16 | Format::U32 if is_text => None,
            // Otherwise the query's own extension comes first.
            _ => Format::named_by(path).is_none().then_some(asked),
        }
    }

    pub(crate) fn expectation_of_queries<'a>(
        &self,
        fields: &'a Fields,
        notation: &'a Notation,
    ) -> Expectation<'a> {
        // If the text was not read from the field either, the option is for these files alone.
        let is_field_theirs = self.field.is_some() && fields.fallback == Fallback::IfSeen;
        Expectation {
            fields,
            names_field: self.field.is_some() || fields.name.is_some(),
            needs_field: !self.query_fields.is_empty() || is_field_theirs,
            detects_sequences: self.detects_sequences,
            notation: Some(notation),
        }
    }

    /// Starts the phase in which these sources are read, before any of them is opened.
    pub(crate) fn start_reading(
        &self,
        sources: &[Source<'_>],
        context: &Context,
    ) -> Result<(), Error> {
        let total = sources.iter().map(|source| source.counted_bytes).fold(0, u64::saturating_add);
        context.start_phase(self.options.as_ref(), "reading", total)
    }

    /// How the records of inputs are read.
    pub(crate) fn rules(&self) -> Rules {
        let fields = Fields {
            texts: vec![self.field.as_deref().unwrap_or(DEFAULT_FIELD).to_owned()],
            fallback: Fallback::Never,
            name: self.name_field.clone().map(|field| (field, Given::NameField)),
            needs_name: true,
        };
        Rules { fields, skips_bad_records: self.skips_bad_records }
    }

    /// How the records of queries and patterns are read. Their own options are followed to the
    /// letter. Those that they share with the inputs may be meant for the inputs alone.
    pub(crate) fn query_rules(&self, notation: &Notation) -> Rules {
        let mut rules = self.rules();
        let fields = &mut rules.fields;
        if !self.query_fields.is_empty() {
            fields.texts.clone_from(&self.query_fields);
        } else if let Some(field) = self.field.as_ref().or(notation.field.as_ref()) {
            // A field that the text was read from is not mistyped.
            let is_proven = notation.field.as_ref() == Some(field) && !notation.is_field_unused;
            fields.texts = vec![field.clone()];
            fields.fallback = if is_proven { Fallback::Always } else { Fallback::IfSeen };
        }
        fields.needs_name = self.query_name_field.is_some();
        if let Some(field) = &self.query_name_field {
            fields.name = Some((field.clone(), Given::QueryNameField));
        }
        rules
    }

    /// The notation in which queries and patterns are read.
    pub(crate) fn of_queries(&self, notation: &Notation) -> Notation {
        let own_tokenizer = self.tokenizer.as_ref().filter(|_| notation.is_tokens());
        Notation {
            separator: self.separator.or(notation.separator),
            tokenizer: notation.tokenizer().or(own_tokenizer).cloned(),
            has_typed_ids: self.has_typed_ids,
            ..notation.clone()
        }
    }

    /// Records which options apply to a file in this format.
    pub(crate) fn mark_used(&self, format: Format, notation: &Notation, context: &Context) {
        let is_asking = context.role().is_asking();
        let has_own_fields = is_asking && !self.query_fields.is_empty();
        let has_fields = format.has_fields();
        let is_tokenized = notation.has_tokenizer() && format.symbols() == Some(SymbolType::U8);
        let holds_ids = notation.is_tokens() && !is_tokenized;
        let options = [
            (has_fields && !has_own_fields, Given::Field),
            (has_fields && has_own_fields, Given::QueryField),
            (has_fields && !is_asking, Given::NameField),
            (has_fields && is_asking, Given::QueryNameField),
            (format.has_records(), Given::SkipBadRecords),
            (holds_ids && format != Format::Lines, Given::Separator),
            (format.holds_sequences(), Given::KeepCase),
        ];
        for (applies, option) in options {
            if applies {
                context.mark_used(option);
            }
        }
    }
}
