use std::collections::BTreeMap;

use endpos::dynamic::{DocumentId, DraftOptions, DraftStrategy, Occurrence};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use super::Alphabet;
use crate::call::PyOptions;
use crate::error::Result;
use crate::loops::{list, push_in_pieces};
use crate::names::choose;
use crate::shared::Shared;
use crate::values::{Components, Counts, Numbers, components, counts, in_order};

/// A draft's symbols, their probabilities, the match's length, and for a tree each symbol's parent.
type Drafted<'py> = (Bound<'py, PyAny>, Vec<f64>, usize, Option<Vec<isize>>);

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct DynamicAutomaton {
    alphabet: Alphabet,
    state: Shared<State>,
}

/// Python numbers the documents from 0, so that the numbers hold in another process too.
#[derive(Default)]
struct State {
    automaton: endpos::DynamicAutomaton<u32>,
    documents: BTreeMap<usize, Document>,
    numbers: BTreeMap<DocumentId, usize>,
    next_number: usize,
    /// How many runs there have been.
    clock: usize,
}

struct Document {
    id: DocumentId,
    /// The time and the length of each run of symbols that no other document interrupted. Answers
    /// depend on the order of pushing, so a copy has to repeat it.
    runs: Vec<(usize, usize)>,
}

impl State {
    fn id(&self, number: i64) -> Result<DocumentId> {
        let document = usize::try_from(number).ok().and_then(|number| self.documents.get(&number));
        let unknown = || PyKeyError::new_err(format!("document {number} is not open"));
        Ok(document.ok_or_else(unknown)?.id)
    }

    fn append(&mut self, id: DocumentId, symbols: &[u32]) -> Result<()> {
        self.automaton.extend_from_slice(id, symbols)?;
        let runs = &mut self.documents.get_mut(&self.numbers[&id]).expect("it is open").runs;
        match runs.last_mut() {
            Some((time, len)) if *time == self.clock => *len += symbols.len(),
            _ => {
                self.clock += 1;
                runs.push((self.clock, symbols.len()));
            }
        }
        Ok(())
    }

    fn place(&self, Occurrence { document, offset, .. }: Occurrence) -> [usize; 2] {
        [self.numbers[&document], offset]
    }
}

/// The number of the next document, and each run's document and symbols, in their order.
type History<'py> = (usize, Vec<(usize, Bound<'py, PyAny>)>);

#[pymethods]
impl DynamicAutomaton {
    #[new]
    fn new(symbol_type: Option<&str>) -> Result<Self> {
        Ok(Self { alphabet: Alphabet::new(symbol_type)?, state: Shared::default() })
    }

    #[getter]
    fn symbol_type(&self) -> Option<String> {
        self.alphabet.name()
    }

    fn open_document(&self, py: Python<'_>) -> Result<usize> {
        self.state.write(py, 1, &PyOptions::default(), |state, _| {
            let id = state.automaton.open_document()?;
            let number = state.next_number;
            state.next_number += 1;
            state.numbers.insert(id, number);
            state.documents.insert(number, Document { id, runs: Vec::new() });
            state.append(id, &[]).and(Ok(number))
        })
    }

    /// Leaves the numbers before this one unused.
    fn skip_to(&self, py: Python<'_>, number: usize) -> Result<()> {
        self.state.write(py, 1, &PyOptions::default(), move |state, _| {
            state.next_number = state.next_number.max(number);
            Ok(())
        })
    }

    fn push(&self, py: Python<'_>, document: i64, symbol: &Bound<'_, PyAny>) -> Result<()> {
        self.append(py, document, || self.alphabet.adopt_one(symbol), &PyOptions::default())
    }

    fn extend(
        &self,
        document: i64,
        symbols: &Bound<'_, PyAny>,
        options: PyOptions<'_>,
    ) -> Result<()> {
        self.append(symbols.py(), document, || self.alphabet.adopt_all(symbols), &options)
    }

    fn remove_document(&self, py: Python<'_>, document: i64) -> Result<()> {
        let len = self.state.peek(py, |state| {
            state.id(document).map(|id| state.automaton.document(id).unwrap_or_default().len())
        })??;
        self.state.write(py, len, &PyOptions::default(), move |state, _| {
            let id = state.id(document)?;
            state.automaton.remove_document(id)?;
            state.numbers.remove(&id).map(|number| state.documents.remove(&number));
            Ok(())
        })
    }

    fn symbol_count(&self, py: Python<'_>) -> Result<usize> {
        self.state.peek(py, |state| state.automaton.symbol_count())
    }

    fn document_count(&self, py: Python<'_>) -> Result<usize> {
        self.state.peek(py, |state| state.documents.len())
    }

    fn document_ids(&self, py: Python<'_>) -> Result<Vec<usize>> {
        self.state.peek(py, |state| state.documents.keys().copied().collect())
    }

    fn document<'py>(&self, py: Python<'py>, document: i64) -> Result<Bound<'py, PyAny>> {
        let symbols = self.state.peek(py, |state| {
            state.id(document).map(|id| state.automaton.document(id).unwrap_or_default().to_vec())
        })??;
        Ok(self.alphabet.sequence(py, &symbols))
    }

    fn documents<'py>(&self, py: Python<'py>) -> Result<Vec<Bound<'py, PyAny>>> {
        Ok(self.alphabet.sequences(py, &self.state.peek(py, |state| state.automaton.to_text())?))
    }

    fn history<'py>(&self, py: Python<'py>) -> Result<History<'py>> {
        let mut runs = BTreeMap::new();
        let next_number = self.state.peek(py, |state| {
            for (&number, document) in &state.documents {
                let mut rest = state.automaton.document(document.id).unwrap_or_default();
                for &(time, len) in &document.runs {
                    runs.insert(time, (number, rest.split_off(..len).unwrap_or_default().to_vec()));
                }
            }
            state.next_number
        })?;
        let run =
            |(number, symbols): (usize, Vec<u32>)| (number, self.alphabet.sequence(py, &symbols));
        Ok((next_number, runs.into_values().map(run).collect()))
    }

    fn count(&self, py: Python<'_>, pattern: &Bound<'_, PyAny>) -> Result<usize> {
        let pattern = self.alphabet.pattern(pattern)?;
        self.state.peek(py, |state| state.automaton.count(pattern))
    }

    fn occurrence(&self, pattern: &Bound<'_, PyAny>, latest: bool) -> Result<Option<[usize; 2]>> {
        let py = pattern.py();
        let pattern = self.alphabet.pattern(pattern)?;
        self.state.peek(py, |state| {
            let found = match latest {
                true => state.automaton.latest_occurrence(pattern),
                false => state.automaton.first_occurrence(pattern),
            };
            found.map(|found| state.place(found))
        })
    }

    fn occurrences(&self, pattern: &Bound<'_, PyAny>, limit: usize) -> Result<Numbers> {
        let py = pattern.py();
        let pattern = self.alphabet.pattern(pattern)?;
        let size = self.state.peek(py, |state| state.automaton.count(&pattern))?.min(limit);
        self.state.read(py, size, &PyOptions::default(), move |state, options| {
            let found = state.automaton.occurrences(pattern).take(limit);
            list(options, found, |found| state.place(found)).map(in_order)
        })
    }

    fn continuations(&self, py: Python<'_>, pattern: &Bound<'_, PyAny>) -> Result<Counts> {
        let pattern = self.alphabet.pattern(pattern)?;
        let symbol_type = self.alphabet.symbol_type();
        self.state.peek(py, |state| counts(symbol_type, state.automaton.continuations(pattern)))
    }

    /// The draft after a document, or else after a context.
    fn draft<'py>(
        &self,
        document: Option<i64>,
        context: &Bound<'py, PyAny>,
        budget: usize,
        strategy: &str,
        min_match_length: usize,
        shape: (f64, Option<f64>, bool),
    ) -> Result<Drafted<'py>> {
        let (min_probability, factor, is_tree) = shape;
        let strategies = [
            ("most_frequent", DraftStrategy::MostFrequent),
            ("most_recent", DraftStrategy::MostRecent),
            ("earliest", DraftStrategy::Earliest),
        ];
        let options = DraftOptions::new(budget).min_match_len(min_match_length).tree(is_tree);
        let options = options.strategy(choose("strategy", strategy, &strategies)?);
        let options =
            factor.into_iter().fold(options.min_probability(min_probability), DraftOptions::factor);
        let py = context.py();
        let context = self.alphabet.pattern(context)?;
        let size = budget.saturating_add(context.len());
        let draft =
            self.state.read(py, size, &PyOptions::default(), move |state, _| match document {
                Some(document) => Ok(state.automaton.draft(state.id(document)?, options)?),
                None => Ok(state.automaton.draft_after(context, options)),
            })?;
        let symbols = self.alphabet.sequence(py, draft.symbols());
        let number = |parent: &Option<usize>| parent.map_or(-1, |index| index as isize);
        let parents = is_tree.then(|| draft.parents().iter().map(number).collect());
        Ok((symbols, draft.probabilities().to_vec(), draft.match_len(), parents))
    }

    fn memory_usage(&self, py: Python<'_>) -> Result<Components> {
        self.state.peek(py, |state| components(state.automaton.memory_usage()))
    }
}

impl DynamicAutomaton {
    fn append(
        &self,
        py: Python<'_>,
        document: i64,
        read: impl FnOnce() -> Result<Vec<u32>>,
        options: &PyOptions<'_>,
    ) -> Result<()> {
        // Symbols for a wrong document should not decide the symbol type.
        self.state.peek(py, |state| state.id(document))??;
        let symbols = read()?;
        self.state.write(py, symbols.len(), options, move |state, options| {
            let id = state.id(document)?;
            push_in_pieces(options, &symbols, |piece| state.append(id, piece))
        })
    }
}
