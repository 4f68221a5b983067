//! Reads one sequence of symbols from a Python object.

use std::ops::Range;

use endpos::SymbolType;
use endpos_app::{Batch, Indexes, Symbols, budget_within_limits, default_budget};
use endpos_formats::Tokenizer;
use numpy::prelude::*;
use numpy::{Element, PyArrayDyn, PyUntypedArray};
use pyo3::PyTypeInfo;
use pyo3::exceptions::{PyMemoryError, PyOverflowError};
use pyo3::prelude::*;
use pyo3::types::{
    PyByteArray, PyBytes, PyDict, PyFrozenSet, PyInt, PyList, PySet, PyString, PyTuple,
};

use crate::error::{Failure, Result, invalid, mistyped};
use crate::refusals::{self, Given};
use crate::tokenizer::encode;

/// The symbols that are copied between two looks at signals and at other threads.
const BREATH: usize = 1 << 20;

/// The bytes of a copy that are too few to count twice, or to ask the system about.
const SMALL: usize = 16 << 20;

/// The numbers that are checked and then copied at a time, which lets both loops use vector
/// instructions.
const BLOCK: usize = 256;

/// Which of Python's values are taken as symbols, and as which numbers.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub(crate) symbol_type: SymbolType,
    /// Whether offsets and lengths must be the value's own, as those of a string's UTF-8 are not.
    pub(crate) keeps_offsets: bool,
    /// The index that the symbols are to be searched for in, if they are.
    index: Option<&'a Indexes>,
    /// What turns text into symbols, if those are its ids.
    pub(crate) tokenizer: Option<&'a Tokenizer>,
    /// Whether text is searched for as a whole, so that it matters how its ends are tokenized.
    pub(crate) are_patterns: bool,
    /// The bytes for the copies of the input, if they are limited, and those that are in use.
    budget: Option<usize>,
    pub(crate) held: usize,
}

impl<'a> Rules<'a> {
    pub(crate) fn of(symbol_type: SymbolType) -> Self {
        Self {
            symbol_type,
            keeps_offsets: false,
            index: None,
            tokenizer: None,
            are_patterns: false,
            budget: None,
            held: 0,
        }
    }

    /// The rules for patterns and queries.
    pub(crate) fn against(index: &'a Indexes) -> Self {
        Self { index: Some(index), tokenizer: index.tokenizer(), ..Self::of(index.symbol_type()) }
    }

    pub(crate) fn tokenizing(self, tokenizer: Option<&'a Tokenizer>) -> Self {
        Self { tokenizer, ..self }
    }

    pub(crate) fn for_patterns(self) -> Self {
        Self { are_patterns: true, ..self }
    }

    /// Warns if a text is a pattern whose tokens may not find what it means, and says whether it has.
    pub(crate) fn warn_of(&self, py: Python<'_>, text: &str) -> Result<bool> {
        let index = self.index.filter(|_| self.are_patterns);
        let note = index.and_then(|index| py.detach(|| index.note_on(text)));
        let Some(note) = note else { return Ok(false) };
        py.import("endpos._warnings")?.call_method1("warn_of_pattern", (text, note))?;
        Ok(true)
    }

    /// Checks that there is room to tokenize a text of so many bytes.
    pub(crate) fn check_room_to_tokenize(&self, bytes: usize, batch: &Batch) -> Result<()> {
        /// The work takes about twice so many bytes for each, and `check_room` counts two copies.
        const BYTES: usize = 8;
        match bytes {
            ..BREATH => Ok(()),
            _ => self.check_room(batch, bytes.saturating_mul(BYTES) / width_of(self.symbol_type)),
        }
    }

    /// Appends what the tokenizer has made.
    pub(crate) fn append_tokens(&self, ids: &[u32], to: &mut Batch) -> Result<()> {
        self.append_numbers(ids, i128::from, to)
    }

    pub(crate) fn keeping_offsets(self, keeps_offsets: bool) -> Self {
        Self { keeps_offsets, ..self }
    }

    pub(crate) fn within(self, budget: Option<usize>) -> Self {
        Self { budget, ..self }
    }

    /// Checks that a batch has room for `more` symbols, and a text for its copy of them all. Without
    /// a budget the free memory is asked for, which takes too long to do for every small input.
    pub(crate) fn check_room(&self, batch: &Batch, more: usize) -> Result<()> {
        let symbols = batch.symbol_count().saturating_add(more);
        let copy = symbols.saturating_mul(width_of(self.symbol_type));
        let (needed, budget) = match self.budget {
            Some(budget) => {
                (self.held.saturating_add(copy).saturating_add(copy.saturating_sub(SMALL)), budget)
            }
            // The limits count what is held, and the room that a batch reserves as it grows. The
            // free memory does not.
            None if self.held.saturating_add(copy) > SMALL => (
                self.held.saturating_add(copy.saturating_mul(2)),
                default_budget()
                    .saturating_add(self.held)
                    .min(budget_within_limits(usize::MAX).saturating_sub(copy)),
            ),
            None => return Ok(()),
        };
        if needed <= budget {
            return Ok(());
        }
        let reason = format!(
            "copying the input needs at least {needed} bytes, over the memory budget of {budget}"
        );
        Err(PyMemoryError::new_err(reason).into())
    }

    /// Whether a value of any type will do, because there is no text for it to match.
    fn takes_anything(&self) -> bool {
        self.index.is_some_and(|index| index.document_count() == 0)
    }

    pub(crate) fn batch(&self) -> Batch {
        self.index.map_or_else(|| Batch::new(self.symbol_type), Indexes::batch)
    }

    pub(crate) fn read(&self, value: &Bound<'_, PyAny>) -> Result<Batch> {
        let mut symbols = self.batch();
        self.append(value, &mut symbols)?;
        Ok(symbols)
    }

    /// Reads an `int` or a `str` of one character.
    pub(crate) fn read_one(&self, value: &Bound<'_, PyAny>) -> Result<Batch> {
        let mut symbols = self.batch();
        if value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>() {
            self.append(value, &mut symbols)?;
        } else if !value.is_instance_of::<PyInt>()
            && !value.hasattr("__index__")?
            && let Some(string) = string_of(value)?
        {
            self.append(&string, &mut symbols)?;
        } else {
            self.expect(Given::Int)?;
            symbols.push_numbers(&[self.id(value)?]);
        }
        match symbols.symbol_count() {
            1 => Ok(symbols),
            count => Err(invalid(format!("expected one symbol, but there are {count}"))),
        }
    }

    pub(crate) fn append(&self, value: &Bound<'_, PyAny>, to: &mut Batch) -> Result<()> {
        if let Ok(string) = value.cast_exact::<PyString>() {
            self.append_str(value.py(), string.to_str()?, to)
        } else if let Ok(bytes) = value.cast_exact::<PyBytes>() {
            self.append_bytes(value.py(), bytes.as_bytes(), to)
        } else if let Ok(list) = value.cast_exact::<PyList>() {
            self.append_ids(list.iter().map(Ok), to)
        } else {
            self.append_other(value, to)
        }
    }

    fn append_other(&self, value: &Bound<'_, PyAny>, to: &mut Batch) -> Result<()> {
        let py = value.py();
        if let Ok(string) = value.cast::<PyString>() {
            return self.append_str(py, string.to_str()?, to);
        }
        if let Ok(bytes) = value.cast::<PyBytes>() {
            return self.append_bytes(py, bytes.as_bytes(), to);
        }
        if value.cast::<PyUntypedArray>().is_ok() || value.hasattr("__array__")? {
            let array = plain_array(value, 1)?;
            return match array.dtype().kind() {
                b'O' => self.append_ids(array.try_iter()?, to),
                _ => self.append_array(&array, 0..array.len(), to),
            };
        }
        // A batch may have millions of these, which are not worth a call into Python.
        if value.is_exact_instance_of::<PyTuple>() || value.is_exact_instance_of::<PyByteArray>() {
            return self.append_ids(value.try_iter()?, to);
        }
        if let Some(string) = string_of(value)? {
            return self.append(&string, to);
        }
        if value.hasattr("__fspath__")? {
            return Err(refusals::path());
        }
        if value.hasattr("readline")? {
            return Err(refusals::open_file());
        }
        let is_unordered = value.is_instance_of::<PyDict>()
            || value.is_instance_of::<PySet>()
            || value.is_instance_of::<PyFrozenSet>();
        match value.try_iter() {
            Ok(items) if !is_unordered => self.append_ids(items, to),
            _ => Err(mistyped(format!(
                "expected a str, bytes or a sequence of ints, not {}",
                value.get_type().name()?
            ))),
        }
    }

    fn append_str(&self, py: Python<'_>, string: &str, to: &mut Batch) -> Result<()> {
        if let Some(tokenizer) = self.tokenizer {
            self.check_room_to_tokenize(string.len(), to)?;
            let encoded = encode(py, tokenizer, vec![string.into()], self.are_patterns)?;
            self.warn_of(py, string)?;
            return self.append_tokens(&encoded[0], to);
        }
        if self.symbol_type != SymbolType::U8 {
            self.expect(Given::Str)?;
        }
        if string.len() >= BREATH {
            let is_bytes = self.symbol_type == SymbolType::U8;
            self.check_room(to, if is_bytes { string.len() } else { string.chars().count() })?;
        }
        if string.is_ascii() || (self.symbol_type == SymbolType::U8 && !self.keeps_offsets) {
            return copy(py, string.as_bytes(), to);
        }
        if self.symbol_type == SymbolType::U8 && !self.takes_anything() {
            return Err(refusals::not_ascii());
        }
        let mut rest = string;
        while !rest.is_empty() {
            let (piece, after) = rest.split_at(rest.floor_char_boundary(BREATH));
            to.push_chars(piece);
            rest = after;
            breathe_if(py, !rest.is_empty())?;
        }
        Ok(())
    }

    fn append_bytes(&self, py: Python<'_>, bytes: &[u8], to: &mut Batch) -> Result<()> {
        if self.tokenizer.is_some() {
            return self.append_str(py, as_utf8(bytes)?, to);
        }
        self.expect(Given::Bytes)?;
        if bytes.len() >= BREATH {
            self.check_room(to, bytes.len())?;
        }
        copy(py, bytes, to)
    }

    fn append_ids<'py>(
        &self,
        items: impl Iterator<Item = PyResult<Bound<'py, PyAny>>>,
        to: &mut Batch,
    ) -> Result<()> {
        let mut ids = [0; BLOCK];
        let mut filled = 0;
        for (number, item) in items.enumerate() {
            let item = item?;
            if filled == BLOCK {
                to.push_numbers(&ids);
                filled = 0;
            }
            ids[filled] = self.id(&item)?;
            filled += 1;
            if number == 0 {
                self.expect(Given::Ints)?;
            }
            if number % BREATH == BREATH - 1 {
                self.check_room(to, BREATH)?;
                breathe_if(item.py(), true)?;
            }
        }
        to.push_numbers(&ids[..filled]);
        Ok(())
    }

    /// Appends some values of a [`plain_array`], counted row after row.
    pub(crate) fn append_array(
        &self,
        array: &Bound<'_, PyUntypedArray>,
        range: Range<usize>,
        to: &mut Batch,
    ) -> Result<()> {
        let dtype = array.dtype();
        if let (b'U', 4) | (b'S', 1) = (dtype.kind(), dtype.itemsize()) {
            return Err(refusals::letters(dtype.kind() == b'S'));
        }
        self.expect(Given::Array)?;
        if range.len() >= BREATH {
            self.check_room(to, range.len())?;
        }
        match (dtype.kind(), dtype.itemsize()) {
            // Where every value of the array's type fits, none needs a check.
            (b'u', 1) => append_typed(array, range, to, unchecked(Batch::push_bytes)),
            (b'u', 2) if self.greatest() >= u16::MAX.into() => {
                append_typed(array, range, to, unchecked(Batch::push_u16))
            }
            (b'u', 4) if self.greatest() == u32::MAX => {
                append_typed(array, range, to, unchecked(Batch::push_numbers))
            }
            (b'u', 2) => append_typed(array, range, to, self.checked::<u16>()),
            (b'u', 4) => append_typed(array, range, to, self.checked::<u32>()),
            (b'u', 8) => append_typed(array, range, to, self.checked::<u64>()),
            (b'i', 1) => append_typed(array, range, to, self.checked::<i8>()),
            (b'i', 2) => append_typed(array, range, to, self.checked::<i16>()),
            (b'i', 4) => append_typed(array, range, to, self.checked::<i32>()),
            (b'i', 8) => append_typed(array, range, to, self.checked::<i64>()),
            (kind, _) => Err(refusals::not_integers(
                format_args!("an array of symbols must hold integers, not {dtype}"),
                b"STU".contains(&kind),
            )),
        }
    }

    fn checked<T: Copy + Into<i128>>(&self) -> impl Fn(&[T], &mut Batch) -> Result<()> {
        |values, to| self.append_numbers(values, T::into, to)
    }

    /// Appends the symbols of a document of another text.
    pub(crate) fn append_symbols(&self, symbols: &Symbols<'_>, to: &mut Batch) -> Result<()> {
        let expect = |symbol_type| self.expect(Given::Text(symbol_type));
        match symbols {
            Symbols::U8(bytes) => expect(SymbolType::U8).map(|()| to.push_bytes(bytes)),
            Symbols::U16(ids) => {
                expect(SymbolType::U16).and_then(|()| self.append_numbers(ids, i128::from, to))
            }
            Symbols::U32(ids) => {
                expect(SymbolType::U32).and_then(|()| self.append_numbers(ids, i128::from, to))
            }
            Symbols::Char(chars) => expect(SymbolType::Char)
                .and_then(|()| self.append_numbers(chars, |letter| u32::from(letter).into(), to)),
        }
    }

    fn append_numbers<T: Copy>(
        &self,
        values: &[T],
        number: impl Fn(T) -> i128,
        to: &mut Batch,
    ) -> Result<()> {
        let mut numbers = [0; BLOCK];
        for block in values.chunks(BLOCK) {
            let bits = block.iter().fold(0, |bits, &value| bits | number(value) as u64);
            let pairs = numbers.iter_mut().zip(block);
            if bits <= self.greatest().into() {
                pairs.for_each(|(narrow, &value)| *narrow = number(value) as u32);
            } else {
                for (narrow, &value) in pairs {
                    *narrow = self.number(number(value))?;
                }
            }
            to.push_numbers(&numbers[..block.len()]);
        }
        Ok(())
    }

    fn id(&self, item: &Bound<'_, PyAny>) -> Result<u32> {
        match item.extract::<i64>() {
            Ok(number) => self.number(number.into()),
            Err(error) => Err(self.no_id(item, &error)),
        }
    }

    #[cold]
    fn no_id(&self, item: &Bound<'_, PyAny>, error: &PyErr) -> Failure {
        if error.is_instance_of::<PyOverflowError>(item.py()) {
            return refusals::out_of_range(self.symbol_type, self.greatest(), item, None);
        }
        let found = item.get_type().name().map_or(String::new(), |name| name.to_string());
        let is_word = item.is_instance_of::<PyString>() || item.is_instance_of::<PyBytes>();
        refusals::not_integers(
            format_args!("a list of symbols must hold integers, but an item is {found}"),
            is_word,
        )
    }

    #[inline]
    fn number(&self, number: i128) -> Result<u32> {
        let fitting = match u32::try_from(number) {
            Ok(id) if id <= self.greatest() || self.takes_anything() => Some(id),
            // A vocabulary may outgrow 16 bits, but a number past 255 is a mistake.
            Ok(_) if self.symbol_type == SymbolType::U16 => {
                self.index.and_then(Indexes::absent_symbol)
            }
            _ => None,
        };
        fitting.ok_or_else(|| {
            refusals::out_of_range(self.symbol_type, self.greatest(), &number, Some(number))
        })
    }

    fn greatest(&self) -> u32 {
        match self.symbol_type {
            SymbolType::U8 => u8::MAX.into(),
            SymbolType::U16 => u16::MAX.into(),
            SymbolType::U32 | SymbolType::Char => u32::MAX,
        }
    }

    /// Refuses what would match only by accident. Numbers do for bytes and for tokens of any width.
    #[inline]
    fn expect(&self, given: Given) -> Result<()> {
        use SymbolType::{Char, U8, U16, U32};
        match (self.symbol_type, given.symbol_type()) {
            (Char, Char) | (U8, U8) | (U8 | U16 | U32, U16 | U32) => Ok(()),
            _ if self.takes_anything() => Ok(()),
            (wanted, _) => Err(refusals::wrong_kind(wanted, given)),
        }
    }
}

pub(crate) fn as_utf8(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes)
        .map_err(|error| invalid(format!("bytes must be UTF-8 to be tokenized: {error}")))
}

/// The bytes of a symbol.
pub(crate) fn width_of(symbol_type: SymbolType) -> usize {
    match symbol_type {
        SymbolType::U8 => 1,
        SymbolType::U16 => 2,
        SymbolType::U32 | SymbolType::Char => 4,
    }
}

/// The `str` or `bytes` that a value stands for, as Biopython's `Seq` does.
pub(crate) fn string_of<'py>(value: &Bound<'py, PyAny>) -> Result<Option<Bound<'py, PyAny>>> {
    let string = value.py().import("endpos._strings")?.call_method1("string_of", (value,))?;
    Ok((!string.is_none()).then_some(string))
}

/// Gives some values of a [`plain_array`] of `T` to `append`, a piece at a time.
fn append_typed<T: Element>(
    array: &Bound<'_, PyUntypedArray>,
    range: Range<usize>,
    to: &mut Batch,
    append: impl Fn(&[T], &mut Batch) -> Result<()>,
) -> Result<()> {
    let array = array.cast::<PyArrayDyn<T>>().map_err(PyErr::from)?;
    to.reserve(range.len());
    for start in range.clone().step_by(BREATH) {
        breathe_if(array.py(), start > range.start)?;
        let values = array.try_readonly().map_err(PyErr::from)?;
        let piece = values.as_slice().ok().and_then(|all| all.get(start..range.end));
        let piece = piece.ok_or_else(|| invalid("the array changed while it was read"))?;
        append(&piece[..piece.len().min(BREATH)], to)?;
    }
    Ok(())
}

fn unchecked<T>(push: fn(&mut Batch, &[T])) -> impl Fn(&[T], &mut Batch) -> Result<()> {
    move |values, to| {
        push(to, values);
        Ok(())
    }
}

#[inline]
fn copy(py: Python<'_>, bytes: &[u8], to: &mut Batch) -> Result<()> {
    for (number, piece) in bytes.chunks(BREATH).enumerate() {
        breathe_if(py, number > 0)?;
        to.push_bytes(piece);
    }
    Ok(())
}

/// Lets other threads and signal handlers run.
#[inline]
pub(crate) fn breathe_if(py: Python<'_>, is_due: bool) -> PyResult<()> {
    if !is_due {
        return Ok(());
    }
    py.detach(|| ());
    py.check_signals()
}

/// An array with so many dimensions whose values lie in order, aligned and in this machine's byte
/// order. Only one that is not so is copied.
pub(crate) fn plain_array<'py>(
    value: &Bound<'py, PyAny>,
    dimensions: usize,
) -> Result<Bound<'py, PyUntypedArray>> {
    let numpy = || value.py().import("numpy");
    let as_array = |any: Bound<'py, PyAny>| any.cast_into::<PyUntypedArray>().map_err(PyErr::from);
    let array = match value.cast::<PyUntypedArray>() {
        Ok(array) => array.clone(),
        Err(_) => as_array(numpy()?.call_method1("asarray", (value,))?)?,
    };
    let is_subclass = !array.get_type().is(PyUntypedArray::type_object(value.py()));
    if is_subclass
        && value.py().import("numpy.ma")?.call_method1("is_masked", (value,))?.is_truthy()?
    {
        return Err(refusals::masked(array.ndim()));
    }
    if array.ndim() != dimensions {
        let found = array.ndim();
        return Err(mistyped(format!("expected a {dimensions}-D array, not a {found}-D one")));
    }
    let dtype = array.dtype();
    if array.is_c_contiguous() && array.is_aligned() && dtype.is_native_byteorder() != Some(false) {
        return Ok(array);
    }
    let native = dtype.call_method1("newbyteorder", ("=",))?;
    Ok(as_array(numpy()?.call_method1("require", (array, native, "CA"))?)?)
}
