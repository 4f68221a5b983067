use pyo3::prelude::*;

use super::Alphabet;
use crate::call::PyOptions;
use crate::error::Result;
use crate::loops::table;
use crate::shared::Shared;
use crate::values::{Components, Numbers, components};

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Dictionary {
    alphabet: Alphabet,
    words: Shared<endpos::Dictionary<u32>>,
}

#[pymethods]
impl Dictionary {
    #[new]
    fn new(symbol_type: Option<&str>) -> Result<Self> {
        Ok(Self { alphabet: Alphabet::new(symbol_type)?, words: Shared::default() })
    }

    #[getter]
    fn symbol_type(&self) -> Option<String> {
        self.alphabet.name()
    }

    fn insert(&self, py: Python<'_>, word: &Bound<'_, PyAny>) -> Result<bool> {
        let word = self.alphabet.adopt_all(word)?;
        self.words.write(py, word.len(), &PyOptions::default(), |words, _| Ok(words.insert(word)?))
    }

    fn remove(&self, py: Python<'_>, word: &Bound<'_, PyAny>) -> Result<bool> {
        let word = self.alphabet.pattern(word)?;
        self.words.write(py, word.len(), &PyOptions::default(), |words, _| Ok(words.remove(word)))
    }

    fn contains_word(&self, py: Python<'_>, word: &Bound<'_, PyAny>) -> Result<bool> {
        let word = self.alphabet.pattern(word)?;
        self.words.peek(py, |words| words.contains_word(word))
    }

    fn word_count(&self, py: Python<'_>) -> Result<usize> {
        self.words.peek(py, endpos::Dictionary::word_count)
    }

    fn symbol_count(&self, py: Python<'_>) -> Result<usize> {
        self.words.peek(py, endpos::Dictionary::symbol_count)
    }

    fn words<'py>(&self, py: Python<'py>) -> Result<Vec<Bound<'py, PyAny>>> {
        Ok(self.alphabet.sequences(py, &self.words.peek(py, endpos::Dictionary::to_text)?))
    }

    fn count_matches(&self, py: Python<'_>, text: &Bound<'_, PyAny>) -> Result<u64> {
        let text = self.alphabet.pattern(text)?;
        self.words
            .read(py, text.len(), &PyOptions::default(), |words, _| Ok(words.count_matches(text)))
    }

    fn matches(&self, text: &Bound<'_, PyAny>, options: PyOptions<'_>) -> Result<Numbers> {
        let py = text.py();
        let text = self.alphabet.query(text)?;
        self.words.read(py, text.len(), &options, move |words, options| {
            let phase = ("matching", text.len());
            let found = words.matches(text);
            table(options, phase, found, |_, at| at.end, |at| [at.start, at.end, at.end - at.start])
                .map(Numbers)
        })
    }

    fn memory_usage(&self, py: Python<'_>) -> Result<Components> {
        self.words.peek(py, |words| components(words.memory_usage()))
    }
}
