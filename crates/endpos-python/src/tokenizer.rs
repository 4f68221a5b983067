//! Text as a tokenizer's ids, and back.

use std::path::PathBuf;

use endpos::SymbolType;
use endpos_app::{Batch, Saved, TextBuilder};
use endpos_formats::Notation;
use endpos_formats::internal::{
    Start, encode_all, shared_notation, spell, token_type, tokenized_metadata,
};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::batch::add_all;
use crate::call::{LONG, PyOptions};
use crate::error::{Result, guarded, invalid};
use crate::symbols::Rules;
use crate::text::Text;

/// Tokenizing a byte takes about as long as so many steps of a search.
const STEPS_A_BYTE: usize = 16;

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Tokenizer(pub(crate) endpos_formats::Tokenizer);

impl Tokenizer {
    pub(crate) fn of(notation: &Notation) -> Option<Self> {
        notation.tokenizer().cloned().map(Self)
    }
}

#[pymethods]
impl Tokenizer {
    /// The inverse of `metadata`.
    #[new]
    fn new(metadata: &str) -> Result<Self> {
        let notation = shared_notation(SymbolType::U32, [metadata]).ok();
        notation.as_ref().and_then(Self::of).ok_or_else(|| invalid("there is no tokenizer"))
    }

    #[staticmethod]
    fn from_file(py: Python<'_>, path: PathBuf) -> Result<Self> {
        PyOptions::default()
            .run(py, LONG, |_| Ok(Self(endpos_formats::Tokenizer::from_file(path)?)))
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, json: String) -> Result<Self> {
        PyOptions::default()
            .run(py, LONG, |_| Ok(Self(endpos_formats::Tokenizer::from_json(json)?)))
    }

    /// That of a folder of shards, which is not opened.
    #[staticmethod]
    fn of_shards(py: Python<'_>, folder: PathBuf) -> Result<Option<Self>> {
        PyOptions::default().run(py, LONG, move |_| {
            Ok(Saved { path: &folder, is_folder: true }.tokenizer()?.map(Self))
        })
    }

    /// The metadata of a text of its ids.
    pub(crate) fn metadata(&self, py: Python<'_>) -> Result<String> {
        py.detach(|| guarded(|| Ok(tokenized_metadata(&self.0)?)))
    }

    /// The narrowest type that holds its ids.
    fn symbol_type(&self, py: Python<'_>) -> Result<&'static str> {
        py.detach(|| guarded(|| Ok(token_type(&self.0)?.name())))
    }

    /// The UTF-8 of some ids, whose ends may be parts of characters. If they follow other ids, it has
    /// the space that parts them from those.
    fn spell<'py>(&self, ids: &Bound<'py, PyAny>, follows: bool) -> Result<Bound<'py, PyBytes>> {
        let py = ids.py();
        let ids = Rules::of(SymbolType::U32).read(ids)?.into_numbers();
        let start = if follows { Start::AfterText } else { Start::OfText };
        Ok(PyBytes::new(py, &py.detach(|| guarded(|| Ok(spell(&self.0, &ids, start)?)))?))
    }

    /// The ids of patterns for shards that other processes have open.
    fn read_patterns(&self, patterns: &Bound<'_, PyAny>) -> Result<Text> {
        let rules = Rules::of(SymbolType::U32).tokenizing(Some(&self.0)).for_patterns();
        let mut builder = TextBuilder::new(SymbolType::U32, None);
        guarded(|| {
            add_all(patterns, rules, &mut builder)?;
            Ok(Text(builder.finish("")?))
        })
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn __hash__(&self) -> u64 {
        // A program has few tokenizers.
        0
    }

    fn __repr__(&self) -> String {
        format!("<{:?}>", self.0)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> Result<(String,)> {
        Ok((self.metadata(py)?,))
    }
}

/// The ids of each text, which are found on all threads.
pub(crate) fn encode(
    py: Python<'_>,
    tokenizer: &endpos_formats::Tokenizer,
    texts: Vec<String>,
    are_patterns: bool,
) -> Result<Vec<Vec<u32>>> {
    let tokenizer = tokenizer.clone();
    let steps = STEPS_A_BYTE.saturating_mul(texts.iter().map(String::len).sum());
    PyOptions::default().run(py, steps, move |_| {
        let all = encode_all(&tokenizer, &Vec::from_iter(texts.iter().map(String::as_str)))?;
        // It would be the empty pattern, which occurs everywhere.
        match texts.iter().zip(&all).find(|(text, ids)| ids.is_empty() && !text.is_empty()) {
            Some((text, _)) if are_patterns => {
                Err(invalid(format!("the tokenizer gives no token for the pattern {text:?}")))
            }
            _ => Ok(all),
        }
    })
}

/// Texts that wait to be tokenized together.
#[derive(Default)]
pub(crate) struct Waiting {
    pub(crate) texts: Vec<String>,
    pub(crate) bytes: usize,
}

impl Waiting {
    pub(crate) fn push(&mut self, text: String) {
        self.bytes += text.len();
        self.texts.push(text);
    }

    /// Adds each text to a batch as a sequence.
    pub(crate) fn flush(
        &mut self,
        py: Python<'_>,
        rules: &Rules<'_>,
        to: &mut Batch,
    ) -> Result<()> {
        let Some(tokenizer) = rules.tokenizer.filter(|_| !self.texts.is_empty()) else {
            return Ok(());
        };
        for ids in encode(py, tokenizer, std::mem::take(self).texts, rules.are_patterns)? {
            rules.append_tokens(&ids, to)?;
            to.end_sequence();
        }
        Ok(())
    }
}
