//! Makes a batch again, with a column of what stays of its documents, or with the rows that stay.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::ArrowDictionaryKeyType;
use arrow_array::{
    Array, ArrayRef, BinaryArray, BinaryViewArray, BooleanArray, DictionaryArray, LargeBinaryArray,
    LargeListArray, LargeStringArray, ListArray, PrimitiveArray, RecordBatch, StringArray,
    StringViewArray, StructArray, UInt64Array, downcast_integer, make_array,
};
use arrow_buffer::{ArrowNativeType, OffsetBuffer};
use arrow_schema::{ArrowError, DataType, Field, Fields, Schema};
use arrow_select::filter::filter_record_batch;
use arrow_select::take::take;

/// The rows of a batch that stay.
pub(super) fn filtered(batch: &RecordBatch, stays: Vec<bool>) -> Result<RecordBatch, ArrowError> {
    let kept = filter_record_batch(batch, &BooleanArray::from(stays))?;
    let columns = kept.columns().iter().map(compacted).collect::<Result<_, _>>()?;
    RecordBatch::try_new(kept.schema(), columns)
}

/// A column whose views, at any depth, do not take the text of other rows along.
fn compacted(column: &ArrayRef) -> Result<ArrayRef, ArrowError> {
    Ok(match column.data_type() {
        DataType::Utf8View => Arc::new(column.as_string_view().gc()),
        DataType::BinaryView => Arc::new(column.as_binary_view().gc()),
        DataType::Dictionary(..) => Arc::clone(column),
        nested if nested.is_nested() => {
            let data = column.to_data();
            let children = data
                .child_data()
                .iter()
                .map(|child| compacted(&make_array(child.clone())).map(|child| child.to_data()));
            let children = children.collect::<Result<_, _>>()?;
            make_array(data.into_builder().child_data(children).build()?)
        }
        _ => Arc::clone(column),
    })
}

/// Whether the column at a path is a dictionary whose order has a meaning.
pub(super) fn is_ordered(schema: &Schema, path: &[String]) -> bool {
    let mut fields = schema.fields();
    for name in path {
        let Some((_, field)) = fields.find(name) else { break };
        match field.data_type() {
            DataType::Struct(inner) => fields = inner,
            _ => return field.dict_is_ordered() == Some(true),
        }
    }
    false
}

/// The metadata of pandas, in which a column is now not ordered.
fn unordered_for_pandas(json: &str, name: &str) -> Option<String> {
    let mut pandas: serde_json::Value = json.parse().ok()?;
    let columns = pandas.get_mut("columns")?.as_array_mut()?;
    let column = columns.iter_mut().find(|column| column["field_name"] == name)?;
    *column.pointer_mut("/metadata/ordered")? = false.into();
    Some(pandas.to_string())
}

/// A batch with another column at this path. If that is a dictionary, it is a new one, whose order
/// means nothing.
pub(super) fn replaced(
    batch: &RecordBatch,
    path: &[String],
    column: ArrayRef,
) -> Result<RecordBatch, ArrowError> {
    let schema = batch.schema_ref();
    let (fields, columns) = replace(schema.fields(), batch.columns(), path, column)?;
    let mut metadata = schema.metadata().clone();
    if is_ordered(schema, path)
        && let Some(json) = metadata.get("pandas")
        && let Some(json) = unordered_for_pandas(json, &path[0])
    {
        metadata.insert("pandas", json);
    }
    let schema = Schema::new_with_metadata(fields, metadata);
    RecordBatch::try_new(Arc::new(schema), columns)
}

fn replace(
    fields: &Fields,
    columns: &[ArrayRef],
    path: &[String],
    mut column: ArrayRef,
) -> Result<(Fields, Vec<ArrayRef>), ArrowError> {
    let (place, field) = fields.find(&path[0]).expect("the path was found in this schema");
    if path.len() > 1 {
        let outer = columns[place].as_struct();
        let (fields, columns) = replace(outer.fields(), outer.columns(), &path[1..], column)?;
        column = Arc::new(StructArray::try_new(fields, columns, outer.nulls().cloned())?);
    }
    let mut fields = fields.to_vec();
    if column.data_type() != field.data_type() {
        // The field's metadata may name an extension type, which needs the old layout.
        let changed = Field::new(field.name(), column.data_type().clone(), field.is_nullable());
        fields[place] = Arc::new(changed);
    } else if field.dict_is_ordered() == Some(true) {
        fields[place] = Arc::new(field.as_ref().clone().with_dict_is_ordered(false));
    }
    let mut columns = columns.to_vec();
    columns[place] = column;
    Ok((fields.into(), columns))
}

/// Lists like these, of the `items` at some places, with these lengths. Lists of a fixed size become
/// ordinary ones.
pub(super) fn lists(
    like: &dyn Array,
    items: &dyn Array,
    places: Vec<u64>,
    lengths: Vec<usize>,
) -> Result<ArrayRef, ArrowError> {
    let items = take(items, &UInt64Array::from(places), None)?;
    let nulls = like.nulls().cloned();
    Ok(match like.data_type().clone() {
        DataType::LargeList(item) => Arc::new(LargeListArray::try_new(
            item,
            OffsetBuffer::from_lengths(lengths),
            items,
            nulls,
        )?),
        DataType::List(item) | DataType::FixedSizeList(item, _) => {
            Arc::new(ListArray::try_new(item, OffsetBuffer::from_lengths(lengths), items, nulls)?)
        }
        other => unreachable!("{other} is no list"),
    })
}

/// Makes a column of text, one batch after another.
pub(super) struct Texts {
    /// Whether a dictionary must go on from batch to batch.
    has_one_dictionary: bool,
    /// Each text in the dictionary, with its key.
    dictionary: HashMap<Vec<u8>, usize>,
}

impl Texts {
    pub(super) fn new(has_one_dictionary: bool) -> Self {
        Self { has_one_dictionary, dictionary: HashMap::new() }
    }

    /// The next batch of a column of this type.
    pub(super) fn column(
        &mut self,
        of: &DataType,
        texts: Vec<Option<&[u8]>>,
    ) -> Result<ArrayRef, ArrowError> {
        let DataType::Dictionary(key_type, value_type) = of else {
            return plain(of, texts);
        };
        // A reader may join the dictionaries of all batches, which narrow keys must then cover.
        if !self.has_one_dictionary && key_type.primitive_width() >= Some(4) {
            self.dictionary.clear();
        }
        let mut key_of = |text: &[u8]| {
            self.dictionary.get(text).copied().unwrap_or_else(|| {
                let next = self.dictionary.len();
                self.dictionary.insert(text.to_vec(), next);
                next
            })
        };
        let keys: Vec<_> = texts.into_iter().map(|text| text.map(&mut key_of)).collect();
        let mut values = vec![None; self.dictionary.len()];
        self.dictionary.iter().for_each(|(text, &key)| values[key] = Some(&text[..]));
        let values = plain(value_type, values)?;
        macro_rules! with_keys {
            ($key_type:ty) => {
                keyed::<$key_type>(&keys, values)
            };
        }
        downcast_integer!(**key_type => (with_keys), _ => unreachable!("keys are integers"))
    }
}

fn keyed<K: ArrowDictionaryKeyType>(
    keys: &[Option<usize>],
    values: ArrayRef,
) -> Result<ArrayRef, ArrowError> {
    if K::Native::from_usize(values.len().saturating_sub(1)).is_none() {
        let why =
            format!("the cuts leave more different texts than {} keys can number", K::DATA_TYPE);
        return Err(ArrowError::InvalidArgumentError(why));
    }
    let keys: PrimitiveArray<K> = keys.iter().map(|key| key.map(K::Native::usize_as)).collect();
    Ok(Arc::new(DictionaryArray::try_new(keys, values)?))
}

fn plain(of: &DataType, texts: Vec<Option<&[u8]>>) -> Result<ArrayRef, ArrowError> {
    let strings = || texts.iter().map(|text| text.map(str::from_utf8).transpose());
    let strings = || strings().collect::<Result<Vec<_>, _>>();
    Ok(match of {
        DataType::Utf8 => Arc::new(StringArray::from(strings()?)),
        DataType::LargeUtf8 => Arc::new(LargeStringArray::from(strings()?)),
        DataType::Utf8View => Arc::new(StringViewArray::from(strings()?)),
        DataType::Binary => Arc::new(BinaryArray::from(texts)),
        DataType::LargeBinary => Arc::new(LargeBinaryArray::from(texts)),
        DataType::BinaryView => Arc::new(BinaryViewArray::from(texts)),
        // A column of the type `Null` has nothing to cut.
        other => arrow_array::new_null_array(other, texts.len()),
    })
}
