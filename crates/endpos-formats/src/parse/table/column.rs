//! Reads the cells of one column in one batch, whichever of Arrow's layouts it has.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{Array, ArrayRef, ListLikeArray, RecordBatch, downcast_integer_array};
use arrow_buffer::NullBuffer;
use arrow_schema::DataType;

use super::batches::ColumnPath;
use crate::error::{Error, Fault, fail};
use crate::unicode::as_name;

pub(super) struct Column {
    /// The field that names it.
    pub(super) field: String,
    pub(super) array: ArrayRef,
    /// The rows that are null, also because a struct around the column is.
    nulls: Option<NullBuffer>,
    /// What the rows hold. With a dictionary, `keys` has each row's place in it.
    values: ArrayRef,
    keys: Option<Vec<usize>>,
}

impl Column {
    /// The column at a path that was found in the batch's schema, unless a damaged file's two
    /// schemas disagree.
    pub(super) fn of(batch: &RecordBatch, path: &ColumnPath) -> Option<Self> {
        let mut array = batch.column_by_name(&path[0])?;
        let mut nulls = array.logical_nulls();
        for name in &path[1..] {
            array = array.as_struct_opt()?.column_by_name(name)?;
            nulls = NullBuffer::union(nulls.as_ref(), array.logical_nulls().as_ref());
        }
        // A dictionary without values has only null rows, which are never looked up.
        let dictionary = array.as_any_dictionary_opt().filter(|own| !own.values().is_empty());
        Some(Self {
            field: path.join("."),
            array: Arc::clone(array),
            nulls,
            values: Arc::clone(dictionary.map_or(array, |own| own.values())),
            keys: dictionary.map(|own| own.normalized_keys()),
        })
    }

    pub(super) fn is_null(&self, row: usize) -> bool {
        self.nulls.as_ref().is_some_and(|nulls| nulls.is_null(row))
    }

    fn place(&self, row: usize) -> usize {
        self.keys.as_ref().map_or(row, |keys| keys[row])
    }

    /// The bytes of a row, unless it is null or the column holds no text.
    pub(super) fn text(&self, row: usize) -> Option<&[u8]> {
        let values = &self.values;
        let place = self.place(row);
        Some(match values.data_type() {
            _ if self.is_null(row) => return None,
            DataType::Utf8 => values.as_string::<i32>().value(place).as_bytes(),
            DataType::LargeUtf8 => values.as_string::<i64>().value(place).as_bytes(),
            DataType::Utf8View => values.as_string_view().value(place).as_bytes(),
            DataType::Binary => values.as_binary::<i32>().value(place),
            DataType::LargeBinary => values.as_binary::<i64>().value(place),
            DataType::BinaryView => values.as_binary_view().value(place),
            _ => return None,
        })
    }

    /// A row as the name of a document.
    pub(super) fn name(&self, row: usize) -> Option<String> {
        let values = &self.values;
        let place = self.place(row);
        if self.is_null(row) {
            return None;
        }
        downcast_integer_array!(
            values => Some(values.value(place).to_string()),
            DataType::Float32 => Some(values.as_primitive::<Float32Type>().value(place).to_string()),
            DataType::Float64 => Some(values.as_primitive::<Float64Type>().value(place).to_string()),
            _ => self.text(row).map(as_name)
        )
    }

    /// The column, if it holds lists.
    pub(super) fn lists(&self) -> Option<&dyn ListLikeArray> {
        match self.array.data_type() {
            DataType::List(_) => Some(self.array.as_list::<i32>()),
            DataType::LargeList(_) => Some(self.array.as_list::<i64>()),
            DataType::FixedSizeList(..) => Some(self.array.as_fixed_size_list()),
            _ => None,
        }
    }

    /// The token ids in a row of lists, which is not null.
    pub(super) fn ids(&self, lists: &dyn ListLikeArray, row: usize) -> Result<Vec<u64>, Error> {
        let items = lists.values();
        let Range { start, end } = lists.element_range(row);
        let invalid = |what, found: String, index| {
            fail(Fault::ListItem { field: self.field.clone(), what, found, index })
        };
        if let Some(nulls) = items.logical_nulls()
            && let Some(index) = (start..end).position(|item| nulls.is_null(item))
        {
            return invalid("the invalid token id", "null".to_owned(), index);
        }
        // Every type of integer fits in this one.
        let signed: Vec<i128> = downcast_integer_array!(
            items => items.values()[start..end].iter().map(|&id| id.into()).collect(),
            _ => Vec::new()
        );
        if let Some(index) = signed.iter().position(|&id| id < 0) {
            return invalid("the negative token id", signed[index].to_string(), index);
        }
        Ok(signed.into_iter().map(|id| id as u64).collect())
    }
}
