//! Relates Arrow's nested fields to Parquet's columns, which are their leaves in order.

use std::sync::Arc;

use arrow_schema::{DataType, FieldRef, Schema};

/// What becomes of a leaf's type, given the leaf's number.
type Change<'c> = dyn FnMut(usize, &DataType) -> DataType + 'c;

/// A schema with the types of its leaves changed. A dictionary is a leaf.
pub(super) fn map_leaves(schema: &Schema, change: &mut Change<'_>) -> Schema {
    let mut next_leaf = 0;
    let fields = schema.fields().iter().map(|field| map_field(field, &mut next_leaf, change));
    Schema::new_with_metadata(Vec::from_iter(fields), schema.metadata().clone())
}

fn map_field(field: &FieldRef, next_leaf: &mut usize, change: &mut Change<'_>) -> FieldRef {
    use DataType::*;
    let mut map = |child: &FieldRef| map_field(child, next_leaf, change);
    let changed = match field.data_type() {
        List(item) => List(map(item)),
        LargeList(item) => LargeList(map(item)),
        ListView(item) => ListView(map(item)),
        LargeListView(item) => LargeListView(map(item)),
        FixedSizeList(item, len) => FixedSizeList(map(item), *len),
        Map(entries, is_sorted) => Map(map(entries), *is_sorted),
        Struct(fields) => Struct(fields.iter().map(map).collect()),
        leaf => {
            *next_leaf += 1;
            change(*next_leaf - 1, leaf)
        }
    };
    Arc::new(field.as_ref().clone().with_data_type(changed))
}
