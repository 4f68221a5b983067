//! Small files of every format, and ways to read them.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use endpos_formats::{AnyText, Corpus, Error, Format, Input, Reader, Symbol, Text};
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Gives a byte at a time, so that every symbol and mark is cut by a read.
pub(crate) struct Trickle<'a>(pub(crate) &'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

pub(crate) fn save(folder: &Path, files: &[(&str, &[u8])]) -> Vec<PathBuf> {
    files.iter().for_each(|(name, bytes)| fs::write(folder.join(name), bytes).unwrap());
    files.iter().map(|(name, _)| folder.join(name)).collect()
}

pub(crate) fn corpus(reader: &Reader, name: &str, file: &[u8]) -> Result<Corpus, Error> {
    reader.read([Input::reader(name, Trickle(file))])
}

pub(crate) fn read(reader: &Reader, name: &str, file: &[u8]) -> Result<AnyText, Error> {
    Ok(corpus(reader, name, file)?.text().clone())
}

pub(crate) fn bytes(reader: &Reader, name: &str, file: &[u8]) -> Text {
    match read(reader, name, file).unwrap() {
        AnyText::U8(text) => text,
        other => panic!("{other:?}"),
    }
}

pub(crate) fn message(reader: &Reader, name: &str, file: &[u8]) -> String {
    read(reader, name, file).unwrap_err().to_string()
}

pub(crate) fn notes(corpus: &Corpus) -> Vec<String> {
    corpus.notes().iter().map(ToString::to_string).collect()
}

pub(crate) fn lines() -> Reader {
    Reader::new().format(Format::Lines)
}

/// A document's name and the numbers of its symbols.
pub(crate) type Document = (Option<String>, Vec<u32>);

pub(crate) fn documents_of<S: Symbol>(text: &Text<S>) -> Vec<Document> {
    let numbers = text.documents().map(|symbols| symbols.iter().map(|&s| s.into()).collect());
    numbers.enumerate().map(|(d, numbers)| (text.name(d).map(Into::into), numbers)).collect()
}

pub(crate) fn documents(text: &AnyText) -> Vec<Document> {
    match text {
        AnyText::U8(text) => documents_of(text),
        AnyText::U16(text) => documents_of(text),
        AnyText::U32(text) => documents_of(text),
        AnyText::Char(text) => documents_of(text),
    }
}

pub(crate) fn numbers(text: &AnyText) -> Vec<Vec<u32>> {
    documents(text).into_iter().map(|(_, numbers)| numbers).collect()
}

/// A text of bytes as `name=document name=document`.
pub(crate) fn shown(text: &Text) -> String {
    let show =
        |(d, bytes)| format!("{}={}", text.name(d).unwrap_or(""), String::from_utf8_lossy(bytes));
    text.documents().enumerate().map(show).collect::<Vec<_>>().join(" ")
}

/// The ways that editors save the same lines.
pub(crate) fn as_saved(clean: &str) -> Vec<Vec<u8>> {
    let crlf = clean.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{crlf}");
    vec![
        clean.into(),
        clean.trim_end().into(),
        clean.replace('\n', "\r").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        crlf.into(),
        marked.into(),
    ]
}

/// An array of version 1 with this header and these bytes.
pub(crate) fn npy(dtype: &str, by_column: &str, shape: &str, values: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{dtype}', 'fortran_order': {by_column}, 'shape': {shape}, }}");
    [b"\x93NUMPY\x01\0\x76\0", format!("{header:117}\n").as_bytes(), values].concat()
}

/// A valid file of each format and kind, with its name.
pub(crate) fn samples() -> Vec<(Format, &'static str, Vec<u8>)> {
    let six = [1, 0, 2, 0, 3, 1, 4, 0, 5, 0, 6, 0];
    let text = "{\"id\": 1, \"text\": \"aé\\n日\\ud83d\\ude00b\", \"x\": [{}]}\n{\"text\":\"\"}\n";
    vec![
        (Format::Raw, "a.txt", "one é\r\n日本\0".into()),
        (Format::Lines, "a.txt", "one é\r\n\r\n日\r本\nend".into()),
        (Format::Fasta, "a.fa", "; note\n>a first\nACgt\nNN-*\nA\n>b\n>c\nTT TT\n".into()),
        (Format::Fastq, "a.fq", "@a x\nACgt\nNN\n+a x\n@III\n+I\n@b\n\n+\n\n@c\nT\n+\n#\n".into()),
        (Format::Jsonl, "a.jsonl", text.into()),
        (Format::Jsonl, "a.jsonl", "{\"text\": [1, 70000, 3], \"x\": 1}\n{\"text\": []}\n".into()),
        (Format::U16, "a.u16", six.into()),
        (Format::U32, "a.u32", six.into()),
        (Format::Npy, "a.npy", npy(">i2", "False", "(6,)", &six)),
        (Format::Npy, "a.npy", npy("<u4", "False", "(1, 3)", &six)),
        (Format::Npy, "a.npy", npy("<u2", "True", "(2, 3)", &six)),
    ]
}

pub(crate) const COMPRESSIONS: [&str; 4] = ["gz", "zst", "xz", "bz2"];

pub(crate) fn packed(compression: &str, file: &[u8]) -> Vec<u8> {
    macro_rules! through {
        ($encoder:expr) => {{
            let mut encoder = $encoder;
            encoder.write_all(file).unwrap();
            encoder.finish().unwrap()
        }};
    }
    match compression {
        "gz" => through!(flate2::write::GzEncoder::new(Vec::new(), Default::default())),
        "bz2" => through!(bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast())),
        "xz" => {
            let options = lzma_rust2::XzOptions::with_preset(0);
            through!(lzma_rust2::XzWriter::new(Vec::new(), options).unwrap())
        }
        _ => {
            let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
            encoder.include_checksum(true).unwrap();
            through!(encoder)
        }
    }
}
