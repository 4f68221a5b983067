//! Parquet and Arrow, as `../datasets/write.py` had pyarrow and Hugging Face write them.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch, RecordBatchReader, StringArray};
use arrow_ipc::reader::{FileReader, StreamReader};
use arrow_ipc::writer::StreamWriter;
use arrow_schema::DataType;
use arrow_select::concat::concat_batches;
use endpos_formats::{AnyText, ErrorKind, Format, Input, Notation, Reader, Text};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use crate::cleaning::clean;
use crate::filtering::filter;
use crate::folders::folder_with;
use crate::portions::portion_sizes;
use crate::samples::*;

const TEXTS: [&str; 5] = ["one two", "", "naïve 日本語 and a longer tail", "one two", "three"];
const TEXT_FIELDS: [&str; 6] = ["text", "large", "view", "coded", "binary", "page.body"];
const IDS: [&[u32]; 5] = [&[1, 2, 3], &[], &[7, 0, 8, 9], &[4], &[5, 6]];

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/datasets").join(name)
}

/// The same rows in Parquet, and in Arrow's file and stream forms.
pub(crate) fn tables() -> [PathBuf; 3] {
    ["rows.parquet", "rows.feather", "rows.arrow"].map(fixture)
}

fn ids(reader: &Reader, path: &Path) -> Vec<Vec<u32>> {
    numbers(reader.read([Input::file(path)]).unwrap().text())
}

fn texts(reader: &Reader, path: &Path) -> Vec<String> {
    let text = |ids: Vec<u32>| String::from_utf8(ids.iter().map(|&id| id as u8).collect()).unwrap();
    ids(reader, path).into_iter().map(text).collect()
}

fn field(name: &str) -> Reader {
    Reader::new().field(name)
}

/// All rows, by the libraries' own readers, each of which takes only its own form.
pub(crate) fn rows(path: &Path) -> RecordBatch {
    let file = File::open(path).unwrap();
    let reader: Box<dyn RecordBatchReader> = match path.extension().unwrap().to_str().unwrap() {
        "parquet" => {
            Box::new(ParquetRecordBatchReaderBuilder::try_new(file).unwrap().build().unwrap())
        }
        "feather" => Box::new(FileReader::try_new(file, None).unwrap()),
        _ => Box::new(StreamReader::try_new(file, None).unwrap()),
    };
    let schema = reader.schema();
    concat_batches(&schema, &reader.collect::<Result<Vec<_>, _>>().unwrap()).unwrap()
}

#[test]
fn every_layout_of_a_column_reads_alike() {
    for path in &tables() {
        for name in TEXT_FIELDS {
            assert_eq!(texts(&field(name), path), TEXTS, "{path:?} {name}");
        }
        for (name, is_narrow) in [("ids", false), ("narrow", true)] {
            let corpus = field(name).read([Input::file(path)]).unwrap();
            assert_eq!(numbers(corpus.text()), IDS);
            assert_eq!(
                (matches!(corpus.text(), AnyText::U16(_)), corpus.notes()),
                (is_narrow, &[][..])
            );
        }
        assert_eq!(ids(&field("pairs"), path)[4], [4, 70_000]);
        assert_eq!(ids(&field("ids").separator(0), path)[2..4], [&[7][..], &[8, 9]]);
        for (name, expected) in [("id", "11"), ("page.url", "u1"), ("coded", ""), ("score", "-")] {
            let corpus = Reader::new().name_field(name).read([Input::file(path)]).unwrap();
            assert_eq!(documents(corpus.text())[1].0.as_deref().unwrap_or("-"), expected);
        }
    }
}

#[test]
fn a_table_is_known_under_any_name_and_from_a_stream() {
    let folder = folder_with(&[]);
    let plain = Reader::new();
    for path in &tables() {
        let file = fs::read(path).unwrap();
        let name = format!("{}.gz", path.file_name().unwrap().display());
        let copies = save(folder.path(), &[("part-0", &file), (&name, &packed("gz", &file))]);
        assert!(copies.iter().all(|copy| texts(&plain, copy) == TEXTS));
        assert!(bytes(&plain, "pipe", &file).documents().eq(TEXTS.map(str::as_bytes)));
        assert!(message(&lines(), "a", &file).ends_with("but would be read as lines"));
        assert_eq!(
            bytes(&plain.clone().format(Format::Raw), "a.parquet", &file).document_count(),
            1
        );

        // The text's own format does not hide that of its queries or its patterns.
        let corpus = lines().read([Input::literal("a")]).unwrap();
        let queries = plain.read_queries::<u8>(corpus.notation(), [Input::file(&copies[0])]);
        assert_eq!(queries.unwrap().text().document_count(), 5);
        let patterns = plain.read_patterns(corpus.notation(), Input::file(path)).unwrap();
        assert_eq!(patterns.patterns()[3].as_bytes(), Some(&b"three"[..]));
    }
}

#[test]
fn queries_choose_columns_as_they_choose_fields() {
    let path = fixture("rows.parquet");
    let notation = Notation::of(&Text::from(*b"a"));
    let reader = Reader::new().query_field("page.url").query_field("text").query_name_field("id");
    let queries = reader.read_queries::<u8>(&notation, [Input::file(&path)]).unwrap();
    assert!(shown(queries.text()).starts_with("10=u0 10=one two 11=u1 11= 12=u2"));

    let reader = field("body").format(Format::Jsonl);
    let corpus = corpus(&reader, "a", br#"{"body": "a"}"#).unwrap();
    let queries = reader.read_queries::<u8>(corpus.notation(), [Input::file(&path)]).unwrap();
    assert!(queries.notes()[0].to_string().contains("so its `text` is searched"));

    let corpus = Reader::new().format(Format::Parquet).read([Input::file(&path)]).unwrap();
    let query = Input::reader("query.txt", &b"two"[..]);
    assert_eq!(
        shown(Reader::new().read_queries(corpus.notation(), [query]).unwrap().text()),
        "query.txt=two"
    );
}

#[test]
fn a_wrong_column_or_row_is_named() {
    for path in &tables() {
        for (reader, expected) in [
            (field("body"), "has no column `body`; it has `id`, `text`, `large`"),
            (field("page.text"), "`page.url`, `page.body`"),
            (
                field("id"),
                "column `id` must hold strings or lists of token ids, but its type is Int64",
            ),
            (Reader::new().name_field("ids"), "column `ids` must hold strings or numbers"),
            (Reader::new().name_field("key"), "has no column `key` for its names"),
            (field("gaps.body"), "row 1 (from 0): column `gaps.body` is null"),
            (
                field("labels"),
                "row 1 (from 0): field `labels` holds the negative token id `-100` at index 1",
            ),
        ] {
            let error = reader.read([Input::file(path)]).unwrap_err();
            assert!(error.path() == Some(path) && error.to_string().contains(expected), "{error}");
        }
        assert_eq!(
            texts(&field("gaps.body").skip_bad_records(true), path),
            ["a", "", "", "bc", "d"]
        );
        let corpus = field("labels").skip_bad_records(true).read([Input::file(path)]).unwrap();
        assert_eq!(numbers(corpus.text()), [&[1, 2][..], &[], &[], &[], &[4, 5]]);
        assert!(notes(&corpus)[0].starts_with("3 broken records"));
        let error = Reader::new().memory_budget(10).read([Input::file(path)]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OverBudget);
    }
}

#[test]
fn a_cut_or_damaged_table_is_an_error_that_names_it() {
    let folder = folder_with(&[]);
    for path in &tables() {
        let file = fs::read(path).unwrap();
        let copy = folder.path().join(path.file_name().unwrap());
        let read = |bytes: &[u8], name| {
            fs::write(&copy, bytes).unwrap();
            let result = field(name).memory_budget(1 << 24).read([Input::file(&copy)]);
            result.inspect_err(|error| assert_eq!(error.path(), Some(&*copy), "{error}"))
        };
        for len in (0..file.len()).step_by(61).chain([file.len() - 8]) {
            // A stream may end after any message.
            let message =
                read(&file[..len], "text").map_or_else(|e| e.to_string(), |c| notes(&c).concat());
            assert!(message.contains("cut short") || len == 0, "{len}: {message}");
        }
        let damaged = (0..file.len() - 4).step_by(23).filter(|&place| {
            let mut damaged = file.clone();
            damaged[place..place + 4].copy_from_slice(b"\xFE\xFF\xFF\x7F");
            read(&damaged, ["coded", "ids", "view", "page.body"][place % 4]).is_err()
        });
        assert!(damaged.count() > 20);
    }
    let stream = fs::read(fixture("rows.arrow")).unwrap();
    assert!(message(&Reader::new(), "a.arrow", &stream.repeat(2)).contains("after the end"));
    let pointer = b"version https://git-lfs.github.com/spec/v1\n";
    assert!(message(&Reader::new(), "a.parquet", pointer).contains("Git LFS pointer"));
}

/// A file of a wide column and a narrow one, with all rows in one group or batch.
fn wide_and_narrow(format: Format) -> Vec<u8> {
    let wide = StringArray::from_iter_values((0..100).map(|row| format!("{row:10000}")));
    let narrow = StringArray::from_iter_values((0..100).map(|row| row.to_string()));
    let columns: [(_, ArrayRef); 2] = [("wide", Arc::new(wide)), ("text", Arc::new(narrow))];
    let rows = RecordBatch::try_from_iter(columns).unwrap();
    if format == Format::Parquet {
        let mut writer = ArrowWriter::try_new(Vec::new(), rows.schema(), None).unwrap();
        writer.write(&rows).unwrap();
        return writer.into_inner().unwrap();
    }
    let mut writer = StreamWriter::try_new(Vec::new(), &rows.schema()).unwrap();
    writer.write(&rows).unwrap();
    writer.into_inner().unwrap()
}

#[test]
fn only_the_columns_that_are_read_take_memory() {
    for format in [Format::Parquet, Format::Arrow] {
        let file = wide_and_narrow(format);
        let reader = Reader::new().memory_budget(100_000);
        let read = |reader: Reader| reader.read([Input::reader("a", &file[..])]);
        assert_eq!(numbers(read(reader.clone()).unwrap().text()).len(), 100);
        assert_eq!(read(reader.name_field("wide")).unwrap_err().kind(), ErrorKind::OverBudget);
    }
}

#[test]
fn a_page_gets_no_memory_for_values_that_it_cannot_have() {
    let mut file = wide_and_narrow(Format::Parquet);
    // The first dictionary's header has its 100 values and then their encoding. The count grows by
    // three bytes, which the page's data loses.
    let place = file.windows(5).position(|bytes| bytes == b"\x4C\x15\xC8\x01\x15").unwrap();
    file.splice(place + 2..place + 4, *b"\xFE\xFF\xFF\xFF\x0F");
    file.drain(place + 100..place + 103);
    let error = field("wide").read([Input::reader("a", &file[..])]).unwrap_err();
    assert!(error.to_string().ends_with("a page claims more values than it can have"), "{error}");
}

#[test]
fn cutting_changes_only_the_column() {
    let folder = folder_with(&[]);
    for path in &tables() {
        let output = &folder.path().join(path.file_name().unwrap());
        let before = rows(path);
        let cut = |name: &str, cuts: &[_]| {
            let reader = field(name).skip_bad_records(true);
            clean(&reader, [Input::file(path)], output, cuts).unwrap();
            let after = rows(output);
            let changed = before.schema().index_of(name.split('.').next().unwrap()).unwrap();
            for column in (0..before.num_columns()).filter(|&column| column != changed) {
                assert_eq!(before.column(column), after.column(column), "{path:?} {name}");
            }
            assert_eq!(
                before.column(changed).logical_nulls(),
                after.column(changed).logical_nulls()
            );
            assert_eq!(before.schema() == after.schema(), name != "pairs");
            (reader, after.column(changed).data_type().clone())
        };
        for name in TEXT_FIELDS {
            let (reader, _) = cut(name, &[(2, 3..8), (3, 0..4), (4, 0..5)]);
            assert_eq!(
                texts(&reader, output),
                ["one two", "", "naï日本語 and a longer tail", "two", ""]
            );
        }
        assert_eq!(texts(&cut("gaps.body", &[(3, 0..1)]).0, output), ["a", "", "", "c", "d"]);
        for name in ["ids", "narrow"] {
            let (reader, _) = cut(name, &[(0, 0..1), (2, 1..3), (3, 0..1)]);
            assert_eq!(ids(&reader, output), [&[2, 3][..], &[], &[7, 9], &[], &[5, 6]]);
        }
        cut("labels", &[(4, 0..1)]);
        assert_eq!(
            rows(output)["labels"].slice(0, 4).to_data(),
            before["labels"].slice(0, 4).to_data()
        );
        let (reader, layout) = cut("pairs", &[(1, 1..2)]);
        assert!(matches!(layout, DataType::List(_)) && ids(&reader, output)[1] == [1]);
    }
}

#[test]
fn filtering_keeps_whole_rows() {
    let folder = folder_with(&[]);
    for path in &tables() {
        let output = &folder.path().join(path.file_name().unwrap());
        let before = rows(path);
        let check = |kept: &[usize]| {
            let after = rows(output);
            assert_eq!((after.schema(), after.num_rows()), (before.schema(), kept.len()));
            assert!(
                kept.iter()
                    .enumerate()
                    .all(|(at, &row)| after.slice(at, 1) == before.slice(row, 1))
            );
        };
        let inputs = || vec![Input::file(path)];
        let two_fields = Reader::new().query_field("text").query_field("page.url");
        assert_eq!(filter::<u8>(&two_fields, inputs(), output, &[0, 1, 3, 7]).unwrap(), 3);
        check(&[2, 4]);
        filter::<u32>(&Reader::new().query_field("ids").separator(0), inputs(), output, &[3, 5])
            .unwrap();
        check(&[0, 1, 3]);
        filter::<u8>(&Reader::new(), inputs(), output, &[0, 1, 2, 3, 4]).unwrap();
        check(&[]);
        assert_eq!(texts(&Reader::new(), output).len(), 0);
    }
}

#[test]
fn codecs_and_row_groups_are_kept() {
    let folder = folder_with(&[]);
    let outputs = tables().map(|path| {
        let output = folder.path().join(path.file_name().unwrap());
        clean(&Reader::new(), [Input::file(path)], &output, &[(0, 0..1)]).unwrap();
        output
    });
    let layout = |path: &Path| {
        let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(path).unwrap()).unwrap();
        let groups = reader.metadata().row_groups().iter().map(|group| {
            (
                group.num_rows(),
                Vec::from_iter(group.columns().iter().map(|chunk| chunk.compression())),
            )
        });
        (Vec::from_iter(groups), reader.metadata().file_metadata().key_value_metadata().cloned())
    };
    assert_eq!(layout(&outputs[0]), layout(&tables()[0]));
}

#[test]
fn an_output_that_would_be_misread_is_refused() {
    let folder = folder_with(&[]);
    let [parquet, feather, stream] = &tables();
    let write = |inputs: &[&PathBuf], name: &str| {
        let written =
            clean(&Reader::new(), inputs.iter().map(Input::file), &folder.path().join(name), &[]);
        written.err().map(|error| error.to_string()).unwrap_or_default()
    };
    for name in ["a.jsonl", "a.arrow", "a.csv"] {
        assert!(write(&[parquet], name).contains("are written as Parquet"));
    }
    assert!(write(&[feather, stream], "a.arrow").ends_with("must be a folder"));
    assert!(write(&[parquet, parquet], "a.jsonl").ends_with("must be a folder"));
    assert_eq!(write(&[parquet, parquet], "all.parquet"), "");
    assert_eq!(texts(&Reader::new(), &folder.path().join("all.parquet")), TEXTS.repeat(2));
    for (name, start) in [("a.parquet.gz", &b"\x1F\x8B"[..]), ("a.parquet.gzip", b"PAR1")] {
        assert_eq!(write(&[parquet], name), "");
        assert!(fs::read(folder.path().join(name)).unwrap().starts_with(start));
        assert_eq!(texts(&Reader::new(), &folder.path().join(name)), TEXTS);
    }
}

#[test]
fn a_folder_is_its_dataset_without_what_describes_it() {
    let saved = fixture("saved");
    assert_eq!(Reader::new().read([Input::file(&saved)]).unwrap().notes(), []);
    assert_eq!(texts(&Reader::new(), &saved), TEXTS);
    assert_eq!(texts(&Reader::new().format(Format::Arrow), &saved), TEXTS);

    let table = fs::read(fixture("rows.arrow")).unwrap();
    let folder = folder_with(&[
        ("README.md", b"# Rows"),
        ("_SUCCESS", b""),
        ("cache-0a.arrow", &table),
        ("dataset_info.json", b"{}"),
        ("rows", &table),
        ("script.py", b"pass"),
    ]);
    assert_eq!(texts(&Reader::new(), folder.path()), [&TEXTS[..], &["pass"]].concat());
    let notes = notes(&Reader::new().read([Input::file(folder.path())]).unwrap());
    let parts = ["README.md: skipped", "cache-0a.arrow: skipped", "script.py: is not part"];
    assert!(notes.len() == 3 && notes.iter().zip(parts).all(|(note, part)| note.contains(part)));
    assert_eq!(texts(&Reader::new().include("*.md").include("rows"), folder.path()).len(), 6);

    let output = folder.path().join("out");
    let reader = Reader::new().exclude("test").exclude("data-00001-*");
    filter::<u8>(&reader, vec![Input::file(&saved)], &output, &[0]).unwrap();
    assert_eq!(texts(&Reader::new(), &output), ["one two"]);
    let json = |name| {
        serde_json::from_slice::<serde_json::Value>(&fs::read(output.join(name)).unwrap()).unwrap()
    };
    assert_eq!(json("dataset_dict.json")["splits"], serde_json::json!(["train"]));
    assert_eq!(json("train/state.json")["_data_files"].as_array().unwrap().len(), 1);
    assert_eq!(json("train/dataset_info.json")["license"], "");
}

#[test]
fn a_table_is_divided_between_its_blocks() {
    let folder = folder_with(&[]);
    for path in tables() {
        let unnamed = save(folder.path(), &[("part", &fs::read(&path).unwrap())]);
        assert_eq!(portion_sizes(&field("coded").name_field("id"), &unnamed, 1), [9, 43, 6]);
        assert_eq!(portion_sizes(&field("ids"), &unnamed, 1), [5, 7, 3]);
        assert_eq!(portion_sizes(&Reader::new(), &[path.clone(), path], 1000), [116]);
    }
}
