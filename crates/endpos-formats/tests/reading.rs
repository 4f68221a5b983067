//! Files as people save them, and files that are broken.

use std::fs::File;
use std::io::{self, Read};

use endpos_formats::{AnyText, Error, ErrorKind, Format, Input, Reader, Text, Unit};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Gives a byte at a time, so that every symbol and mark is cut by a read.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

fn read(reader: &Reader, name: &str, bytes: &[u8]) -> Result<AnyText, Error> {
    Ok(reader.read([Input::reader(name, Trickle(bytes))])?.text().clone())
}

fn bytes(reader: &Reader, name: &str, bytes: &[u8]) -> Text {
    match read(reader, name, bytes).unwrap() {
        AnyText::U8(text) => text,
        other => panic!("{other:?}"),
    }
}

fn message(reader: &Reader, name: &str, bytes: &[u8]) -> String {
    read(reader, name, bytes).unwrap_err().to_string()
}

fn lines() -> Reader {
    Reader::new().format(Format::Lines)
}

/// The ways that editors save the same lines.
fn as_saved(clean: &str) -> Vec<Vec<u8>> {
    let crlf = clean.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{crlf}");
    vec![
        clean.into(),
        clean.trim_end().into(),
        clean.replace('\n', "\r").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        crlf.into(),
        marked.into(),
    ]
}

#[test]
fn raw_takes_every_byte() {
    let file = b"\xEF\xBB\xBF>a\r\n\0\xFF";
    let text = bytes(&Reader::new(), "notes.txt", file);
    assert!(text.documents().eq([file]));
    assert_eq!(text.name(0), Some("notes.txt"));
    assert!(bytes(&Reader::new(), "empty", b"").documents().eq([b""]));
    assert!(bytes(&Reader::new().format(Format::Raw), "a.fa.gz", file).documents().eq([file]));
}

#[test]
fn lines_however_saved() {
    for file in as_saved("p é\n\n𝄞\n") {
        assert_eq!(bytes(&lines(), "a", &file), Text::from_documents(["p é", "", "𝄞"]));
    }
    assert_eq!(bytes(&lines(), "a", b"").document_count(), 0);
    assert_eq!(bytes(&lines(), "a", b"a\rb\n\n"), Text::from_documents(["a\rb", ""]));
}

#[test]
fn fasta_however_saved() {
    let clean = ">a first\nACGT\nNN\n>\n>b\nT-*\n";
    let expected = bytes(&Reader::new(), "x.fa", clean.as_bytes());
    assert!(expected.documents().eq([&b"ACGTNN"[..], b"", b"T-*"]));
    assert_eq!([0, 1, 2].map(|d| expected.name(d)), [Some("a"), None, Some("b")]);
    let untidy = "My genes\n; note\n\n> a\tfirst\nac gt\n#note\n\nnn \n>\n >b\nt-*\n\n";
    for file in [clean, untidy].into_iter().flat_map(as_saved) {
        assert_eq!(bytes(&Reader::new(), "X.FASTA", &file), expected);
    }
    assert!(bytes(&Reader::new().keep_case(true), "x.fa", b">a\nAc").documents().eq([b"Ac"]));
    assert_eq!(bytes(&Reader::new(), "x.fa", b">caf\xE9\n").name(0), Some("caf\\xe9"));
}

#[test]
fn broken_fasta_names_the_line() {
    for (file, expected) in [
        (&b">a\nAC\nGT>b\nAC\n"[..], "x.fa: line 3: `>` cannot be part of a sequence"),
        (b">a\nA\0C\n", "x.fa: line 2: `\\x00` cannot be part of a sequence"),
        (b"just some words\n", "x.fa: not FASTA: no line starts with `>`"),
    ] {
        assert_eq!(message(&Reader::new(), "x.fa", file), expected);
    }
}

#[test]
fn a_title_is_skipped_but_sequence_never_is() {
    let with_first_line =
        |line: &str| read(&Reader::new(), "x.fa", format!("{line}\n>a\nAC").as_bytes());
    for title in ["Tuna", "my genes", "Export 2026", "GENES: ALL", "-----"] {
        assert!(with_first_line(title).is_ok(), "{title}");
    }
    for sequence in ["ACGT", "ACGTRYACGT", "AC--GT", "MKVL*", "mkvl", "acgt ryn", "MKV LLE"] {
        let message = with_first_line(sequence).unwrap_err().to_string();
        assert!(message.starts_with("x.fa: line 1: sequence before the first"), "{sequence}");
    }
}

#[test]
#[cfg(unix)]
fn file_names_keep_their_bytes() {
    let name: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(b"a\xFF");
    let corpus = Reader::new().read([Input::reader(name, io::empty())]).unwrap();
    assert!(matches!(corpus.text(), AnyText::U8(text) if text.name(0) == Some("a\\xff")));
}

#[test]
fn tokens_are_little_endian_and_whole() {
    let file = [1, 0, 0xFF, 0xFF];
    let Ok(AnyText::U16(text)) = read(&Reader::new(), "t.u16", &file) else { panic!() };
    assert!(text.documents().eq([[1, 65_535]]));
    let Ok(AnyText::U32(text)) = read(&Reader::new(), "t.u32", &file) else { panic!() };
    assert!(text.documents().eq([[0xFFFF_0001]]));
    let cut = message(&Reader::new(), "t.u16", &file[..3]);
    assert_eq!(cut, "t.u16: 3 bytes are not a whole number of 2-byte tokens");
}

#[test]
fn invalid_text_names_the_byte() {
    let chars = Reader::new().unit(Unit::Char);
    assert_eq!(message(&chars, "a", b"\xC3\xA9a\xFFbcdef"), "a: invalid UTF-8 at byte offset 3");
    assert_eq!(message(&chars, "a", b"ab\xE6\x97"), "a: invalid UTF-8 at byte offset 2");
    let marked = message(&lines().unit(Unit::Char), "a", b"\xEF\xBB\xBFa\r\nb\xFF\r\n");
    assert_eq!(marked, "a: line 2: invalid UTF-8 at byte offset 7");
    assert_eq!(message(&lines(), "a", b"\xFF\xFEa\0\0\xD8"), "a: invalid UTF-16 at byte offset 4");
    assert_eq!(message(&lines(), "a", b"\xFF\xFEa\0b"), "a: invalid UTF-16 at byte offset 4");

    // Characters that straddle the reader's buffers are whole.
    let long = "日".repeat(100_000);
    let Ok(AnyText::Char(text)) = read(&chars, "a", long.as_bytes()) else { panic!() };
    assert!(text.documents().eq([vec!['日'; 100_000]]));
    let broken = message(&chars, "a", &[long.as_bytes(), b"\x80"].concat());
    assert_eq!(broken, "a: invalid UTF-8 at byte offset 300000");
}

#[test]
fn what_would_be_misread_is_refused() {
    for name in ["a.fa.GZ", "a.fastq", "a.jsonl", "a.npy", "a.endpos"] {
        assert_eq!(read(&Reader::new(), name, b"").unwrap_err().kind(), ErrorKind::Unsupported);
    }
    let inputs = [Input::reader("a.u16", io::empty()), Input::reader("b.txt", io::empty())];
    let mixed = Reader::new().read(inputs).unwrap_err();
    assert_eq!(mixed.to_string(), "b.txt: holds text, but an earlier input holds u16 tokens");
    let as_chars = message(&Reader::new().unit(Unit::Char), "a.u16", b"");
    assert_eq!(as_chars, "a.u16: holds tokens, which cannot be read as characters");
}

#[test]
fn files_past_the_limit_together_are_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b"].map(|name| folder.path().join(name));
    paths.iter().for_each(|path| File::create(path).unwrap().set_len(1_100_000_000).unwrap());
    let error = Reader::new().read(paths.each_ref().map(Input::file)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    assert!(error.to_string().starts_with(paths[1].to_str().unwrap()));
}

#[test]
fn endless_input_stops_at_the_budget() {
    for format in [Format::Raw, Format::Lines, Format::Fasta, Format::U16] {
        for (start, byte) in [(&b">"[..], b'a'), (b"\xFF\xFE", b'a'), (b">\n", b'a')] {
            let input = Input::reader("endless", start.chain(io::repeat(byte)));
            let error = Reader::new().format(format).memory_budget(1 << 22).read([input]);
            assert_eq!(error.unwrap_err().kind(), ErrorKind::OverBudget);
        }
    }
}

#[test]
fn patterns_are_read_as_the_text_was() {
    let notation =
        |name| Reader::new().read([Input::reader(name, io::empty())]).unwrap().notation();
    for file in as_saved("ac\n\n g\n") {
        let patterns = notation("x.fa").read(Input::reader("p", &file[..])).unwrap();
        let symbols: Vec<_> = patterns.iter().map(|p| p.symbols::<u8>().unwrap()).collect();
        assert_eq!(symbols, [b"AC", b" G"]);
        assert_eq!(patterns[0].as_bytes(), Some(&b"ac"[..]));
    }
    let tokens = notation("x.u16");
    for written in ["1 70000,2", " [1, 70000, 2] "] {
        let pattern = tokens.parse(written.as_bytes()).unwrap();
        assert_eq!(pattern.each_symbol::<u16>(), [Some(1), None, Some(2)]);
        assert_eq!(pattern.symbols::<u16>(), None);
    }
    let negative = tokens.read(Input::reader("p", &b"1\n2 -3\n"[..])).unwrap_err();
    assert!(negative.to_string().starts_with("p: line 2: `-3` is not a token id"));
}

#[test]
fn literals_are_one_document_each() {
    let corpus = lines().read([Input::literal("a\nb"), Input::literal("")]).unwrap();
    assert_eq!(corpus.text(), &AnyText::U8(Text::from_documents(["a\nb", ""])));
    let tokens = Reader::new().format(Format::U16);
    assert_eq!(tokens.read([Input::literal("1 2")]).unwrap().text(), &AnyText::U16([1, 2].into()));
    let large = tokens.read([Input::literal("70000")]).unwrap_err();
    assert_eq!(large.to_string(), "literal text: token id 70000 does not fit the text's tokens");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn characters_agree_with_the_standard_library(
        file in prop::collection::vec(prop::sample::select(&b"a\xE6\x97\xA5\xC3\xF0\x9F"[..]), 0..6)
    ) {
        match (read(&Reader::new().unit(Unit::Char), "a", &file), str::from_utf8(&file)) {
            (Ok(AnyText::Char(text)), Ok(string)) => {
                prop_assert!(text.documents().eq(Text::from_chars(string).documents()));
            }
            (Err(error), Err(expected)) => {
                let offset = format!("offset {}", expected.valid_up_to());
                prop_assert!(error.to_string().ends_with(&offset));
            }
            other => prop_assert!(false, "{other:?}"),
        }
    }
}
