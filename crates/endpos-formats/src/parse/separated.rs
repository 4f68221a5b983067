//! Splits the documents of any format of tokens at a separator.

use endpos_core::SymbolType;

use super::sieve::Sieve;
use super::{Parser, Sink};
use crate::context::Context;
use crate::cutter::Cutter;
use crate::error::Error;
use crate::format::Format;
use crate::label::Label;
use crate::note::Remark;

/// A separator ends a document, as a line ending does a line. With the separator 0, the tokens
/// `1 0 0 2 0` are the documents `1`, an empty one and `2`, and so are `1 0 0 2`.
pub(crate) struct Separated<'a> {
    whole: Box<dyn Parser + 'a>,
    separator: u32,
    step: Step,
    /// How many of the step's ids have been passed on.
    done: usize,
    /// The name of the document that is being split, which its pieces share.
    name: Option<String>,
    is_in_document: bool,
    /// Whom to tell if the file turns out to have no separator.
    if_unseen: Option<(Label, Context)>,
}

/// What one step of the other parser gave. It may hold many documents, and a step of this one must
/// start only one.
#[derive(Default)]
struct Step {
    start: Option<Option<String>>,
    ids: Vec<u64>,
}

impl Sink for Step {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.start = Some(name.map(str::to_owned));
        Ok(())
    }

    fn text(&mut self, _: &[u8], _: u64) -> Result<(), Error> {
        unreachable!("a source of text among tokens is refused before its first step")
    }

    fn ids(&mut self, ids: &[u64]) -> Result<(), Error> {
        self.ids.extend_from_slice(ids);
        Ok(())
    }
}

impl<'a> Separated<'a> {
    pub(crate) fn new(
        whole: Box<dyn Parser + 'a>,
        separator: u32,
        if_unseen: Option<(Label, Context)>,
    ) -> Self {
        let step = Step::default();
        Self { whole, separator, step, done: 0, name: None, is_in_document: false, if_unseen }
    }
}

impl Parser for Separated<'_> {
    fn symbols(&self) -> Option<SymbolType> {
        self.whole.symbols()
    }

    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        if let Some(name) = self.step.start.take() {
            self.name = name;
            self.is_in_document = true;
            return sink.start(self.name.as_deref()).map(|()| true);
        }
        let rest = &self.step.ids[self.done..];
        if rest.is_empty() {
            self.step.ids.clear();
            self.done = 0;
            let goes_on = self.whole.step(&mut self.step)?;
            if let Some((label, context)) = self.if_unseen.take_if(|_| !goes_on) {
                context.note(label, Remark::NoSeparator(self.separator));
            }
            return Ok(goes_on);
        }
        if !self.is_in_document {
            sink.start(self.name.as_deref())?;
        }
        let end = rest.iter().position(|&id| id == u64::from(self.separator));
        sink.ids(&rest[..end.unwrap_or(rest.len())])?;
        self.done += end.map_or(rest.len(), |end| end + 1);
        self.is_in_document = end.is_none();
        self.if_unseen.take_if(|_| end.is_some());
        Ok(true)
    }

    fn cleaned_format(&self) -> Format {
        self.whole.cleaned_format()
    }

    /// The cutter knows the separator, and cuts around it.
    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        self.whole.clean(cutter)
    }

    /// So does the sieve.
    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        self.whole.filter(sieve)
    }

    fn write_index(
        &mut self,
        write: &mut dyn FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.whole.write_index(write)
    }
}
