//! The cache behind `endpos.drafting`. Its calls come once for each token of a language model, so
//! they read their arguments by the shortest way and keep the GIL unless they are long.

use endpos::dynamic::{RequestId, Speculation, SpeculationOptions};
use numpy::{PyArray1, PyArrayMethods, PyUntypedArray};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PySlice;

use crate::call::PyOptions;
use crate::error::{Result, invalid};
use crate::index::Indexes;
use crate::shared::Shared;
use crate::values::{Components, components};

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct DraftCache {
    cache: Shared<endpos::DraftCache>,
    /// No more of a context than this can matter.
    max_depth: usize,
}

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Request(RequestId);

/// The most tokens, the factor, the offset, the least probability, and whether it is a tree.
#[derive(FromPyObject)]
struct Limits<'py>(
    Bound<'py, PyAny>,
    Bound<'py, PyAny>,
    Bound<'py, PyAny>,
    Bound<'py, PyAny>,
    Bound<'py, PyAny>,
);

/// The tokens, their parents, their probabilities, the score and the match's length.
type Draft = (Vec<i32>, Vec<isize>, Vec<f64>, f64, usize);

#[pymethods]
impl DraftCache {
    #[new]
    fn new(max_depth: Option<usize>, max_cached: Option<usize>, corpus: Option<&Indexes>) -> Self {
        let cache = endpos::DraftCache::with_max_depth(max_depth).max_cached_requests(max_cached);
        let cache = Shared::new(match corpus {
            Some(corpus) => cache.corpus(corpus.0.draft_corpus()),
            None => cache,
        });
        Self { cache, max_depth: max_depth.unwrap_or(usize::MAX) }
    }

    /// The new request, and how many responses are cached now. A bad prompt evicts nothing.
    fn start_request(
        &self,
        prompt: &Bound<'_, PyAny>,
        replaced: Option<&Request>,
    ) -> Result<(Request, usize)> {
        let tokens = tokens(prompt, usize::MAX)?;
        self.cache.write_amortised(prompt.py(), |cache| {
            replaced.map_or(Ok(()), |request| cache.evict_response(request.0))?;
            Ok((Request(cache.start_request(&tokens)?), cache.cached_requests().len()))
        })
    }

    fn add_response(&self, request: &Request, response: &Bound<'_, PyAny>) -> Result<()> {
        let request = request.0;
        let tokens = tokens(response, usize::MAX)?;
        self.cache.write(response.py(), tokens.len(), &PyOptions::default(), move |cache, _| {
            Ok(cache.add_response(request, &tokens)?)
        })
    }

    fn stop_request(&self, py: Python<'_>, request: &Request) -> Result<()> {
        self.cache.write_amortised(py, |cache| Ok(cache.stop_request(request.0)?))
    }

    fn evict_response(&self, py: Python<'_>, request: &Request) -> Result<()> {
        self.cache.write_amortised(py, |cache| Ok(cache.evict_response(request.0)?))
    }

    fn speculate(
        &self,
        request: &Request,
        context: &Bound<'_, PyAny>,
        limits: Limits<'_>,
    ) -> Result<Draft> {
        let options = limits.options()?;
        let tokens = tokens(context, self.max_depth)?;
        let found =
            self.cache.peek(context.py(), |cache| cache.speculate(request.0, &tokens, options));
        Ok(draft(&found??))
    }

    fn speculate_many(
        &self,
        py: Python<'_>,
        batch: Vec<(Bound<'_, Request>, Bound<'_, PyAny>, Limits<'_>)>,
    ) -> Result<Vec<Draft>> {
        let mut asked = Vec::with_capacity(batch.len());
        for (request, context, limits) in batch {
            asked.push((request.get().0, tokens(&context, self.max_depth)?, limits.options()?));
        }
        self.cache.read_detached(py, |cache| {
            let drafts = asked.iter().map(|(request, context, options)| {
                Ok(draft(&cache.speculate(*request, context, *options)?))
            });
            drafts.collect()
        })
    }

    fn memory_usage(&self, py: Python<'_>) -> Result<Components> {
        self.cache.read_detached(py, |cache| Ok(components(cache.memory_usage())))
    }
}

impl Limits<'_> {
    fn options(self) -> Result<SpeculationOptions> {
        let Self(max_tokens, factor, offset, min_probability, is_tree) = self;
        let wrong = |name: &str, kind: &str| PyTypeError::new_err(format!("{name} must be {kind}"));
        let max_tokens: Option<i64> = max_tokens
            .extract()
            .map_err(|_| wrong("max_spec_tokens", "None or an integer of 64 bits"))?;
        let number = |value: Bound<'_, PyAny>, name| {
            value.extract::<f64>().map_err(|_| wrong(name, "a number"))
        };
        let factor = number(factor, "max_spec_factor")?;
        let offset = number(offset, "max_spec_offset")?;
        let min_probability = number(min_probability, "min_token_prob")?;
        let is_tree = is_tree.is_truthy()?;
        if factor < 0.0 {
            return Err(invalid(format!("max_spec_factor must not be negative, but is {factor}")));
        }
        if factor.is_nan() || offset.is_nan() || min_probability.is_nan() {
            return Err(invalid(
                "max_spec_factor, max_spec_offset and min_token_prob must not be NaN",
            ));
        }
        let max_tokens = max_tokens.map_or(usize::MAX, |most| most.try_into().unwrap_or(0));
        let options = SpeculationOptions::new().max_tokens(max_tokens).tree(is_tree);
        Ok(options.factor(factor).offset(offset).min_probability(min_probability))
    }
}

/// The last `most` tokens. They are `int32`, as a server has them, with negative ones for
/// placeholders.
fn tokens(value: &Bound<'_, PyAny>, most: usize) -> Result<Vec<u32>> {
    let py = value.py();
    let len = value.len()?;
    let value = match len > most {
        true => &value.get_item(PySlice::new(py, -most.cast_signed(), len.cast_signed(), 1))?,
        false => value,
    };
    let plain = value.cast::<PyArray1<i32>>().ok().and_then(|array| array.to_vec().ok());
    let read = || match value.is_instance_of::<PyUntypedArray>() {
        true => value.call_method0(intern!(py, "tolist"))?.extract(),
        false => value.extract(),
    };
    match plain.map_or_else(read, PyResult::Ok) {
        Ok(tokens) => Ok(tokens.into_iter().map(i32::cast_unsigned).collect()),
        Err(error) if error.is_instance_of::<PyOverflowError>(py) => {
            Err(invalid("a token id must fit in int32"))
        }
        Err(error) => Err(error.into()),
    }
}

fn draft(found: &Speculation) -> Draft {
    let tokens = found.tokens().map(u32::cast_signed).collect();
    let parents = found.parents().map(|parent| parent.map_or(-1, usize::cast_signed)).collect();
    (tokens, parents, found.probabilities().collect(), found.score(), found.match_len())
}
