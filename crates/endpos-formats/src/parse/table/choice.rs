//! Which columns of a table are its documents and their names, by the rules of JSON Lines.

use arrow_schema::{DataType, Fields as Schema};
use endpos_core::SymbolType;

use super::batches::ColumnPath;
use crate::error::{Error, Fault, TableFault, excerpt, fail, listed};
use crate::parse::broken::BrokenRecords;
use crate::parse::fields::{DEFAULT_FIELD, Fallback, Fields};
use crate::symbols::Contents;

pub(super) struct Choice {
    /// Each gives a document in every row.
    pub(super) texts: Vec<ColumnPath>,
    pub(super) name: Option<ColumnPath>,
    /// What the documents hold. A column of nothing but nulls does not tell.
    pub(super) symbols: Option<SymbolType>,
    /// The bytes in which a column holds a symbol.
    pub(super) width: usize,
}

impl Choice {
    pub(super) fn of(
        schema: &Schema,
        fields: &Fields,
        broken: &BrokenRecords,
    ) -> Result<Self, Error> {
        let mut choice = Self { texts: Vec::new(), name: None, symbols: None, width: 1 };
        for field in &fields.texts {
            let (path, column) = find_text(schema, field, fields.fallback, broken)?;
            choice.add_text(path, column)?;
        }
        let Some((field, option)) = &fields.name else { return Ok(choice) };
        match find(schema, field)? {
            Some((path, column)) if is_name(column) => {
                broken.context.mark_used(option.clone());
                choice.name = Some(path);
            }
            Some((path, column)) => return wrong_type(&path, "strings or numbers", column),
            None if fields.needs_name => {
                return fail(TableFault::NoNameColumn(field.clone(), names(schema)));
            }
            None => {}
        }
        Ok(choice)
    }

    fn add_text(&mut self, path: ColumnPath, column: &DataType) -> Result<(), Error> {
        let held = match column {
            DataType::Null => None,
            _ if is_text(column) => Some(SymbolType::U8),
            DataType::List(item) | DataType::LargeList(item) | DataType::FixedSizeList(item, _)
                // Lists that are all empty are saved as lists of nulls.
                if item.data_type().is_integer() || item.data_type().is_null() =>
            {
                self.width = item.data_type().primitive_width().unwrap_or(4);
                Some(if self.width <= 2 { SymbolType::U16 } else { SymbolType::U32 })
            }
            _ => return wrong_type(&path, "strings or lists of token ids", column),
        };
        if self.symbols.zip(held).is_some_and(|(first, own)| first.is_token() != own.is_token()) {
            return wrong_type(&path, "text or token ids, as the first field does", column);
        }
        self.symbols = self.symbols.or(held);
        self.texts.push(path);
        Ok(())
    }
}

type Found<'s> = (ColumnPath, &'s DataType);

fn find_text<'s>(
    schema: &'s Schema,
    field: &str,
    fallback: Fallback,
    broken: &BrokenRecords,
) -> Result<Found<'s>, Error> {
    let tally = broken.context.tally();
    if let Some(found) = find(schema, field)? {
        tally.add_asked_field();
        return Ok(found);
    }
    let missing = || Error::new(TableFault::NoColumn(field.to_owned(), names(schema)));
    let default = find(schema, DEFAULT_FIELD)?.filter(|_| fallback != Fallback::Never);
    let found = default.ok_or_else(missing)?;
    tally.add_lack(field, || {
        (fallback == Fallback::IfSeen).then(|| missing().within(&broken.label))
    });
    Ok(found)
}

/// The column of a field. If there is no column `a.b`, that means `b` in the struct `a`.
fn find<'s>(schema: &'s Schema, field: &str) -> Result<Option<Found<'s>>, Error> {
    let own = |name: &str| {
        let mut columns = schema.iter().filter(|column| column.name() == name);
        match (columns.next(), columns.next()) {
            (_, Some(_)) => fail(Fault::RepeatedField(name.to_owned())),
            (column, None) => Ok(column.map(|column| column.data_type())),
        }
    };
    if let Some(column) = own(field)? {
        return Ok(Some((vec![field.to_owned()], column)));
    }
    let Some((outer, deeper)) = field.split_once('.') else { return Ok(None) };
    let Some(DataType::Struct(inner)) = own(outer)? else { return Ok(None) };
    Ok(find(inner, deeper)?.map(|(path, column)| ([vec![outer.to_owned()], path].concat(), column)))
}

/// The fields that a table has, as a message lists them.
fn names(schema: &Schema) -> String {
    fn dotted(schema: &Schema, prefix: &str, names: &mut Vec<String>) {
        for column in schema {
            let name = format!("{prefix}{}", column.name());
            match column.data_type() {
                DataType::Struct(inner) => dotted(inner, &format!("{name}."), names),
                _ => names.push(name),
            }
        }
    }
    let mut names = Vec::new();
    dotted(schema, "", &mut names);
    listed(names.iter().map(String::as_bytes))
}

/// The type of a column's values, whether or not they are in a dictionary.
fn values_of(column: &DataType) -> &DataType {
    if let DataType::Dictionary(_, values) = column { values } else { column }
}

fn is_text(column: &DataType) -> bool {
    use DataType::{Binary, BinaryView, LargeBinary, LargeUtf8, Utf8, Utf8View};
    matches!(values_of(column), Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView)
}

fn is_name(column: &DataType) -> bool {
    let values = values_of(column);
    is_text(column)
        || values.is_integer()
        || matches!(values, DataType::Null | DataType::Float32 | DataType::Float64)
}

fn wrong_type<T>(path: &ColumnPath, expected: &'static str, found: &DataType) -> Result<T, Error> {
    let found = excerpt(found.to_string().as_bytes());
    fail(TableFault::ColumnType { column: path.join("."), expected, found })
}
