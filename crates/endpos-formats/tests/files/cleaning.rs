use std::fs;
use std::ops::Range;
use std::path::Path;

use endpos_formats::{Error, Format, Input, Reader, Unit};

use crate::folders::folder_with;
use crate::samples::*;

type Cut = (usize, Range<usize>);

pub(crate) fn clean<'a>(
    reader: &Reader,
    inputs: impl IntoIterator<Item = Input<'a>>,
    output: &Path,
    cuts: &[Cut],
) -> Result<usize, Error> {
    reader.read_for_cleaning(inputs, output)?.1.write(cuts.to_vec())
}

fn cleaned(reader: &Reader, name: &str, file: impl AsRef<[u8]>, cuts: &[Cut]) -> Vec<u8> {
    let folder = folder_with(&[]);
    let output = folder.path().join(name);
    clean(reader, [Input::reader(name, file.as_ref())], &output, cuts).unwrap();
    fs::read(output).unwrap()
}

fn cleaned_text(reader: &Reader, name: &str, file: &str, cuts: &[Cut]) -> String {
    String::from_utf8(cleaned(reader, name, file, cuts)).unwrap()
}

#[test]
fn records_keep_their_other_fields_and_their_case() {
    let reader = Reader::new().ignore_case(true);
    let fasta = "My genes\r\n>a one\r\nacGT\r\nTTca\r\ng\r\n>b two\r\nAA\r\n>c\r\nacgtac";
    let expected = ";My genes\r\n>a one\r\naTTT\r\nca\r\n>b two\r\n>c\r\nacgtac\r\n";
    assert_eq!(cleaned_text(&reader, "a.fa", fasta, &[(0, 1..3), (0, 8..9), (1, 0..2)]), expected);

    let fastq = "@a one\nac\ngt\n+a one\n12\n34\n@b\nA\n+\n5";
    let expected = "@a one\nat\n+a one\n14\n@b\n\n+\n\n";
    assert_eq!(cleaned_text(&reader, "a.fq", fastq, &[(0, 1..3), (1, 0..1)]), expected);

    let jsonl = r#"{"z": 1.10, "text" : "aB\"c", "a": {"text": "\u00e9"}}
{"text": "\u00e9"}
"#;
    let expected = jsonl.replace("aB", "a");
    assert_eq!(cleaned_text(&reader, "a.jsonl", jsonl, &[(0, 1..2)]), expected);
    let ids = cleaned_text(&reader, "a.jsonl", r#"{"text": [1, 2, 3], "n": 3}"#, &[(0, 0..1)]);
    assert_eq!(ids, "{\"text\": [2,3], \"n\": 3}\n");

    let array = npy(">i2", "False", "(3,)", &[0, 1, 0, 2, 0, 3]);
    let expected = npy(">i2", "False", "(2,)", &[0, 1, 0, 3]);
    assert_eq!(cleaned(&reader, "a.npy", array, &[(0, 1..2)]), expected);
}

#[test]
fn lines_stay_lines_whatever_ended_them() {
    assert_eq!(cleaned_text(&lines(), "a", "a\rb\rc", &[]), "a\nb\nc\n");
    assert_eq!(cleaned_text(&lines(), "a", "a\rb\nc", &[(0, 2..3), (1, 0..1)]), "a\r\r\n\n");
}

#[test]
fn cuts_keep_characters_whole() {
    assert_eq!(cleaned_text(&lines(), "a", "abcП\nabcБ", &[(0, 0..4), (1, 0..4)]), "П\nБ\n");
    assert_eq!(cleaned_text(&Reader::new(), "a", "日本語", &[(0, 1..2), (0, 2..7)]), "日語");
    assert_eq!(cleaned_text(&Reader::new(), "a", "日本語", &[(0, 3..4), (0, 4..6)]), "日語");
    assert_eq!(cleaned_text(&Reader::new(), "a", "日本語", &[(0, 4..5)]), "日本語");
    let chars = Reader::new().unit(Unit::Char);
    assert_eq!(cleaned_text(&chars, "a", "日a本語", &[(0, 0..1), (0, 2..3)]), "a語");
    assert_eq!(cleaned(&Reader::new(), "a", b"\x80\x81\x82\xE6\x83", &[(0, 1..4)]), b"\x80\x83");
}

#[test]
fn output_is_compressed_as_its_extension_says() {
    let file: String = (0..30_000).map(|number| format!("{number}\n")).collect();
    let expected = bytes(&lines(), "a", &file.as_bytes()[1..]);
    for (name, start) in [
        ("a.gz", &b"\x1F\x8B\x08\0"[..]),
        ("a.bgz", b"\x1F\x8B\x08\x04"),
        ("a.ZST", b"\x28\xB5"),
        ("a.xz", b"\xFD7z"),
        ("a.bz2", b"BZh"),
    ] {
        let output = cleaned(&lines(), name, packed("gz", file.as_bytes()), &[(0, 0..1)]);
        assert!(output.starts_with(start) && bytes(&lines(), name, &output) == expected, "{name}");
    }
    let blocks = cleaned(&lines(), "a.bgz", &file, &[]);
    assert_eq!(corpus(&lines(), "a", &blocks).unwrap().notes(), []);
    let first_block = &blocks[..usize::from(u16::from_le_bytes([blocks[16], blocks[17]])) + 1];
    let cut = corpus(&lines(), "a", first_block).unwrap();
    assert_eq!(notes(&cut), ["a: has no BGZF end marker, so it may be cut short"]);
}

#[test]
fn several_inputs_become_one_file_if_they_can_be_joined() {
    let folder = folder_with(&[("in/a.fa", b">a\nAC"), ("in/b/c.fa", b"Title 2\n>c\nGT")]);
    let at = |name: &str| folder.path().join(name);
    clean(&Reader::new(), [Input::file(at("in"))], &at("all.fa"), &[(1, 0..1)]).unwrap();
    assert_eq!(fs::read_to_string(at("all.fa")).unwrap(), ">a\nAC\n;Title 2\n>c\nT\n");
    clean(&Reader::new(), [Input::file(at("in"))], &at("out"), &[(0, 0..1)]).unwrap();
    assert_eq!(fs::read_to_string(at("out/a.fa")).unwrap(), ">a\nC\n");
    assert!(at("out/b/c.fa").is_file());

    let literals = ["ab", "cd"].map(Input::literal);
    assert_eq!(clean(&Reader::new(), literals, &at("lines"), &[(1, 0..2)]).unwrap(), 2);
    assert_eq!(fs::read_to_string(at("lines")).unwrap(), "ab\n\n");
}

#[test]
fn other_inputs_become_a_folder() {
    let folder = folder_with(&[("x/a.txt", b"ab"), ("y/A.txt", b"cd"), ("full/file", b"")]);
    let at = |name: &str| folder.path().join(name);
    let inputs =
        || [Input::file(at("x/a.txt")), Input::file(at("y/A.txt")), Input::literal("e\nf")];
    clean(&Reader::new(), inputs(), &at("out"), &[(1, 1..2)]).unwrap();
    let files = ["out/0-a.txt", "out/1-A.txt", "out/2-text.txt"];
    assert_eq!(files.map(|name| fs::read_to_string(at(name)).unwrap()), ["ab", "c", "e\nf"]);
    let (corpus, _) = Reader::new().read_for_cleaning(inputs(), at("out.txt")).unwrap();
    assert!(notes(&corpus)[0].contains("out.txt: is written as a folder"));
    let full = clean(&Reader::new(), inputs(), &at("full"), &[]).unwrap_err();
    assert!(full.to_string().ends_with("must be a new or empty folder"));

    let rows = npy("|u1", "False", "(2, 2)", &[1, 2, 3, 4]);
    let array = || [Input::reader("a.npy", &rows[..])];
    let ragged = clean(&Reader::new(), array(), &at("b.npy"), &[]).unwrap_err();
    assert!(ragged.to_string().ends_with("write them to a .jsonl file"));
    clean(&Reader::new(), array(), &at("rows/"), &[(0, 0..1)]).unwrap();
    let written = fs::read_to_string(at("rows/a.npy.jsonl")).unwrap();
    assert_eq!(written, "{\"text\":[2]}\n{\"text\":[3,4]}\n");

    let tokens = Reader::new().format(Format::U16);
    clean(&tokens, [Input::literal("1 258")], &at("t.u16"), &[(0, 0..1)]).unwrap();
    assert_eq!(fs::read(at("t.u16")).unwrap(), [2, 1]);
}

#[test]
fn no_input_is_overwritten() {
    let folder = folder_with(&[("in/a.txt", b"ab")]);
    let at = |name: &str| folder.path().join(name);
    let refusal = |input, output| {
        clean(&Reader::new(), [Input::file(at(input))], &at(output), &[]).unwrap_err().to_string()
    };
    fs::hard_link(at("in/a.txt"), at("hard")).unwrap();
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("in/a.txt", at("soft")).unwrap();
        assert!(refusal("in/a.txt", "soft").contains("is an input"));
        assert!(refusal("soft", "in/a.txt").contains("is an input"));
    }
    for (input, output) in
        [("in/a.txt", "in/../in/a.txt"), ("in/a.txt", "hard"), ("in", "hard"), ("in", "in")]
    {
        assert!(refusal(input, output).contains("is an input"), "{input} {output}");
    }
    assert!(refusal("in", "in/a.txt").contains("is inside the input folder"));
    assert!(refusal("in/a.txt", "out.fa").contains("written as raw bytes"));
    assert!(refusal("in/a.txt", "missing/out").contains("its folder does not exist"));
}

#[test]
fn a_failure_leaves_the_old_output() {
    let folder = folder_with(&[("a", b"ab\ncd"), ("out", b"old")]);
    let (input, output) = (folder.path().join("a"), folder.path().join("out"));
    for cuts in [&[(0, 0..3)][..], &[(2, 0..0)], &[(1, 0..1), (0, 0..1)], &[(0, 1..2), (0, 0..1)]] {
        let error = clean(&lines(), [Input::file(&input)], &output, cuts).unwrap_err();
        assert!(error.to_string().contains("the ranges to cut must be in order"));
    }
    let (_, cleaner) = lines().read_for_cleaning([Input::file(&input)], &output).unwrap();
    fs::write(&input, "longer than before").unwrap();
    assert!(
        cleaner.write([]).unwrap_err().to_string().ends_with("a: has changed since it was read")
    );
    assert_eq!(fs::read(&output).unwrap(), b"old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

/// A raw or token file is cleaned a piece of 64 KiB at a time.
#[test]
fn long_records_and_rows_are_written_in_pieces() {
    const LEN: usize = 3 << 20;
    let letters = Vec::from_iter((0..LEN).map(|at| b"ACGTT"[at % 7 % 5]));
    let cuts = [(0, 3..100), (0, 1_000_000..1_100_000), (1, 0..1)];
    let kept = [&letters[..3], &letters[100..1_000_000], &letters[1_100_000..]].concat();
    for width in [70, 2 << 20, LEN] {
        let lines = |own: &[u8]| Vec::from_iter(own.chunks(width)).join(&b'\n');
        let file = [b">a\n", &lines(&letters)[..], b"\n;note\n>b\nAC\n"].concat();
        let expected = [b">a\n", &lines(&kept)[..], b"\n;note\n>b\nC\n"].concat();
        // There is room for the text, and not for two copies of it.
        let reader = Reader::new().memory_budget(2 * LEN - 1);
        assert!(cleaned(&reader, "a.fa", file, &cuts) == expected, "{width}");
    }

    let row = Vec::from_iter((0..100_000).map(|at| (at % 251) as u8));
    let array = npy("|u1", "False", "(2, 100000)", &row.repeat(2));
    let folder = folder_with(&[]);
    let output = folder.path().join("a.jsonl");
    let cuts = [(0, 0..70_000), (1, 0..100_000)];
    clean(&Reader::new(), [Input::reader("a.npy", &array[..])], &output, &cuts).unwrap();
    let first = format!("{:?}", &row[70_000..]).replace(' ', "");
    let expected = format!("{{\"text\":{first}}}\n{{\"text\":[]}}\n");
    assert!(fs::read_to_string(output).unwrap() == expected);
}

#[test]
fn cuts_and_separators_may_lie_across_pieces() {
    const PIECE: usize = 1 << 16;
    let without = |len: usize, cuts: &[Cut]| {
        Vec::from_iter((0..len).filter(|at| !cuts.iter().any(|(_, cut)| cut.contains(at))))
    };
    let letters = Vec::from_iter("aé日".chars().cycle().take(2 * PIECE));
    let cuts = [(0, 5..PIECE), (0, 9..11), (0, PIECE..PIECE + 1), (0, 2 * PIECE - 1..2 * PIECE)];
    let expected =
        String::from_iter(without(letters.len(), &cuts).into_iter().map(|at| letters[at]));
    let reader = Reader::new().unit(Unit::Char);
    assert!(cleaned_text(&reader, "a.txt", &String::from_iter(&letters), &cuts) == expected);

    // The first separator is the last token of a piece, the first of the next, or near those.
    for first in PIECE / 2 - 2..PIECE / 2 + 2 {
        let second = Vec::from_iter((1..=PIECE).map(|at| (at % 999 + 1) as u16));
        let file = |documents: [&[u16]; 3]| {
            let ids = documents.into_iter().flat_map(|own| own.iter().chain(&[0]));
            Vec::from_iter(ids.flat_map(|id| id.to_le_bytes()))
        };
        let cuts = [(0, 3..first), (2, 1..PIECE - 2)];
        let kept = [second[0], second[PIECE - 2], second[PIECE - 1]];
        let whole = file([&vec![7; first], &[], &second]);
        assert!(
            cleaned(&Reader::new().separator(0), "a.u16", whole, &cuts)
                == file([&[7; 3], &[], &kept])
        );
    }
}
