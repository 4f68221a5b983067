//! Tables whose values do not survive a plain reading and writing, or do not fit a plain batch.

use std::fs::{self, File};
use std::path::Path;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, TimestampMicrosecondType, TimestampNanosecondType};
use arrow_array::{
    Array, ArrayRef, DictionaryArray, Int32Array, ListArray, RecordBatch, StringArray,
    StringViewArray, StructArray,
};
use arrow_ipc::writer::{FileWriter, StreamWriter};
use arrow_schema::{DataType, Field, Schema};
use endpos_formats::internal::QueryParts;
use endpos_formats::{ErrorKind, Input, Notation, Reader, Symbol, Text};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::data_type::{ByteArrayType, Int96, Int96Type};
use parquet::file::properties::{WriterProperties, WriterVersion};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::cleaning::clean;
use crate::datasets::{fixture, rows};
use crate::filtering::filter;
use crate::folders::folder_with;
use crate::samples::*;

fn parquet(rows: &RecordBatch, properties: WriterProperties) -> Vec<u8> {
    let mut writer = ArrowWriter::try_new(Vec::new(), rows.schema(), Some(properties)).unwrap();
    writer.write(rows).unwrap();
    writer.into_inner().unwrap()
}

fn coded(keys: impl IntoIterator<Item = i32>, values: &[&str]) -> ArrayRef {
    let values = Arc::new(StringArray::from(values.to_vec()));
    Arc::new(DictionaryArray::new(Int32Array::from_iter_values(keys), values))
}

/// The dictionaries of a column in all row groups, as a reader takes them from the file.
fn categories(path: &Path, name: &str) -> Vec<Vec<String>> {
    let open = || ParquetRecordBatchReaderBuilder::try_new(File::open(path).unwrap()).unwrap();
    let of_group = |group| {
        let batch = open().with_row_groups(vec![group]).build().unwrap().next().unwrap().unwrap();
        let mut column = batch[name].to_data();
        while !matches!(column.data_type(), DataType::Dictionary(..)) {
            column = column.child_data()[0].clone();
        }
        let column = arrow_array::make_array(column);
        let values = column.as_any_dictionary().values();
        let strings = match values.as_string_opt::<i32>() {
            Some(values) => Vec::from_iter(values),
            None => Vec::from_iter(values.as_string::<i64>()),
        };
        Vec::from_iter(strings.into_iter().map(|value| value.unwrap().to_owned()))
    };
    (0..open().metadata().num_row_groups()).map(of_group).collect()
}

#[test]
fn other_columns_keep_their_categories_in_order() {
    let folder = folder_with(&[]);
    let input = fixture("categories.parquet");
    let output = folder.path().join("clean.parquet");
    let before = rows(&input);
    let check = |kept: &[usize]| {
        let after = rows(&output);
        assert_eq!((after.schema(), after.num_rows()), (before.schema(), kept.len()));
        assert!(
            kept.iter().enumerate().all(|(at, &row)| after.slice(at, 1) == before.slice(row, 1))
        );
        assert_eq!(after.schema().field(1).dict_is_ordered(), Some(true));
        for name in ["grade", "nested"] {
            assert_eq!(categories(&output, name), [["low", "unused", "mid", "high"]; 2]);
        }
        assert_eq!(categories(&output, "many"), categories(&input, "many"));
    };
    clean(&Reader::new(), [Input::file(&input)], &output, &[]).unwrap();
    check(&[0, 1, 2, 3, 4]);
    filter::<u8>(&Reader::new(), vec![Input::file(&input)], &output, &[1, 4]).unwrap();
    check(&[0, 2, 3]);
}

#[test]
fn documents_that_were_ordered_categories_are_not_marked_so() {
    let folder = folder_with(&[]);
    let input = fixture("categories.parquet");
    let output = folder.path().join("clean.parquet");
    let reader = Reader::new().field("grade").skip_bad_records(true);
    let (corpus, cleaner) = reader.read_for_cleaning([Input::file(&input)], &output).unwrap();
    assert!(notes(&corpus)[0].ends_with("so it is no longer marked as ordered"));
    cleaner.write_without([1]).unwrap();
    let written = ParquetRecordBatchReaderBuilder::try_new(File::open(output).unwrap()).unwrap();
    assert_eq!(written.schema().field(1).dict_is_ordered(), Some(false));
    let pandas: serde_json::Value =
        written.schema().metadata().get("pandas").unwrap().parse().unwrap();
    assert_eq!(pandas["columns"][1]["metadata"]["ordered"], false);
}

#[test]
fn removed_text_is_nowhere_in_the_file() {
    const TEXTS: [&str; 4] =
        ["the first one stays", "SECRET of the benchmark", "so does the last", "SECRET and unused"];
    let views: ArrayRef = Arc::new(StringViewArray::from(TEXTS[..3].to_vec()));
    let folder = folder_with(&[]);
    for (column, field) in
        [coded(0..3, &TEXTS), views].iter().flat_map(|own| [(own, "a"), (own, "a.b")])
    {
        let mut column = Arc::clone(column);
        if field == "a.b" {
            column = Arc::new(StructArray::try_from(vec![("b", column)]).unwrap());
        }
        let all = RecordBatch::try_from_iter([("a", column)]).unwrap();
        let mut stream = StreamWriter::try_new(Vec::new(), &all.schema()).unwrap();
        let mut file = FileWriter::try_new(Vec::new(), &all.schema()).unwrap();
        for batch in [all.slice(0, 2), all.slice(2, 1)] {
            stream.write(&batch).unwrap();
            file.write(&batch).unwrap();
        }
        for (name, bytes) in [
            ("a.arrow", stream.into_inner().unwrap()),
            ("a.feather", file.into_inner().unwrap()),
            ("a.parquet", parquet(&all, WriterProperties::default())),
        ] {
            let output = folder.path().join(name);
            let reader = Reader::new().field(field);
            let check = |expected: &[&str]| {
                let written = fs::read(&output).unwrap();
                assert!(!written.windows(6).any(|own| own == b"SECRET"), "{name} {field}");
                assert_eq!(rows(&output).schema(), all.schema());
                let read = crate::samples::bytes(&reader, name, &written);
                assert!(read.documents().eq(expected.iter().map(|text| text.as_bytes())));
            };
            let input = || vec![Input::reader(name, &bytes[..])];
            filter::<u8>(&reader, input(), &output, &[1]).unwrap();
            check(&[TEXTS[0], TEXTS[2]]);
            filter::<u8>(&reader, input(), &output, &[0, 1]).unwrap();
            check(&[TEXTS[2]]);
            clean(&reader, input(), &output, &[(1, 0..7)]).unwrap();
            check(&[TEXTS[0], "of the benchmark", TEXTS[2]]);
        }
    }
}

/// The length and first symbol of each query, read under a budget that a few long ones fit.
fn streamed<S: Symbol>(file: &[u8]) -> Vec<(usize, u32)> {
    let reader = Reader::new().memory_budget(400_000);
    let notation = Notation::of(&Text::<S>::from(Vec::new()));
    let input = vec![Input::reader("a.parquet", file)];
    let mut parts = QueryParts::<S>::open(&reader, &notation, input, || None).unwrap();
    let mut queries = Vec::new();
    while let Some((part, _)) = parts.next(1000, 0).unwrap() {
        queries.extend(part.documents().map(|query| (query.len(), query[0].into())));
    }
    queries
}

#[test]
fn rows_that_are_sorted_by_length_stream_within_the_budget() {
    for long_rows in [0..100, 2900..3000, 1500..1600] {
        let query = |row: u32| (if long_rows.contains(&row) { 5000 } else { 1 }, 97 + row % 3);
        let expected = Vec::from_iter((0..3000).map(query));
        let texts = expected.iter().map(|&(len, id)| char::from(id as u8).to_string().repeat(len));
        let texts: ArrayRef = Arc::new(StringArray::from_iter_values(texts));
        let ids = expected.iter().map(|&(len, id)| Some(vec![Some(id as i32); len.div_ceil(4)]));
        let ids = ListArray::from_iter_primitive::<Int32Type, _, _>(ids);
        let file = |column: ArrayRef, has_dictionary, version| {
            let properties = WriterProperties::builder()
                .set_dictionary_enabled(has_dictionary)
                .set_writer_version(version)
                .set_data_page_row_count_limit(10)
                .set_write_batch_size(10);
            let field = Field::new("text", column.data_type().clone(), true);
            let rows = RecordBatch::try_new(Arc::new(Schema::new(vec![field])), vec![column]);
            parquet(&rows.unwrap(), properties.build())
        };
        for has_dictionary in [true, false] {
            let file = file(Arc::clone(&texts), has_dictionary, WriterVersion::PARQUET_1_0);
            assert_eq!(streamed::<u8>(&file), expected);
        }
        let expected = Vec::from_iter(expected.iter().map(|&(len, id)| (len.div_ceil(4), id)));
        for version in [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0] {
            assert_eq!(streamed::<u32>(&file(Arc::new(ids.clone()), true, version)), expected);
        }
    }
}

/// A file with a list of one `INT96` timestamp in each row group, given as its day since 1970 and
/// the nanoseconds of that day.
fn with_timestamps(times: &[(i32, u32)]) -> Vec<u8> {
    let schema = "message m { required binary text (UTF8);
        required group at (LIST) { repeated group list { required int96 element; } } }";
    let schema = Arc::new(parse_message_type(schema).unwrap());
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, Arc::default()).unwrap();
    for &(day, nanoseconds) in times {
        let mut group = writer.next_row_group().unwrap();
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<ByteArrayType>().write_batch(&["a".into()], None, None).unwrap();
        column.close().unwrap();
        let time = Int96::from(vec![nanoseconds, 0, (day + 2_440_588) as u32]);
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<Int96Type>().write_batch(&[time], Some(&[1]), Some(&[0])).unwrap();
        column.close().unwrap();
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

#[test]
fn old_timestamps_keep_their_values_or_are_refused() {
    const YEAR_1: i32 = -719_162;
    const END_OF_9999: i32 = 2_932_896;
    let folder = folder_with(&[]);
    let output = folder.path().join("a.parquet");
    let cleaned = |times: &[(i32, u32)]| {
        let file = with_timestamps(times);
        let written = clean(&Reader::new(), [Input::reader("a", &file[..])], &output, &[]);
        written.map(|_| Arc::clone(rows(&output)["at"].as_list::<i32>().values()))
    };
    let times = cleaned(&[(0, 5000), (END_OF_9999, 0), (YEAR_1, 0)]).unwrap();
    assert_eq!(
        times.as_primitive::<TimestampMicrosecondType>().values(),
        &[5, 253_402_214_400_000_000, -62_135_596_800_000_000]
    );
    let times = cleaned(&[(0, 0), (1, 7)]).unwrap();
    assert_eq!(times.as_primitive::<TimestampNanosecondType>().values(), &[0, 86_400_000_000_007]);
    let error = cleaned(&[(0, 7), (END_OF_9999, 0)]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.to_string().contains("timestamps in column `at.list.element`"), "{error}");
}
