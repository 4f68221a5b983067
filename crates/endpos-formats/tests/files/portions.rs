use std::path::PathBuf;

use endpos_formats::internal::{Division, Portion};
use endpos_formats::{Input, Reader};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::parts::all_parts;
use crate::samples::*;

/// The symbols plus documents of each portion, once they are known to make up the inputs.
pub(crate) fn portion_sizes(reader: &Reader, paths: &[PathBuf], size: u64) -> Vec<usize> {
    let division = Division::of(reader, paths, size).unwrap();
    let read = |portion: &Portion| {
        let parts = portion.read(reader, &division.notation).unwrap();
        all_parts(parts, usize::MAX).unwrap().concat()
    };
    let portions: Vec<_> = division.portions.iter().map(read).collect();
    let whole = reader.read(paths.iter().map(Input::file)).unwrap();
    assert_eq!(portions.concat(), documents(whole.text()));
    portions.iter().map(|portion| portion.iter().map(|(_, text)| text.len() + 1).sum()).collect()
}

#[test]
fn large_files_are_cut_and_small_ones_grouped() {
    let (folder, reader) = (tempfile::tempdir().unwrap(), Reader::new());
    for (name, record) in [("a.fa", ">r\nacgtacgt\nacgt\n"), ("a.jsonl", "{\"text\":[1,2,3,4]}\n")]
    {
        let paths = save(folder.path(), &[(name, record.repeat(400).as_bytes())]);
        let sizes = portion_sizes(&reader, &paths, 1000);
        assert!(sizes.len() >= 4 && sizes.iter().all(|&size| size <= 1000), "{sizes:?}");
    }
    let files = [("1", &b"abcd"[..]), ("2", b"efgh"), ("3", b"a long document"), ("4", b"")];
    assert_eq!(portion_sizes(&reader, &save(folder.path(), &files), 10), [10, 16, 1]);
    assert_eq!(portion_sizes(&reader, &[], 10), [0]);
}

#[test]
fn every_portion_is_read_as_the_whole_is() {
    let (folder, reader) = (tempfile::tempdir().unwrap(), Reader::new());
    let mixed = save(folder.path(), &[("a.fa", b">r\nacgt"), ("b.txt", b"acgt")]);
    let division = Division::of(&reader, &mixed, 1).unwrap();
    assert!(division.notation.contains(r#""fold":"sequences""#) && division.notes.len() == 1);
    assert_eq!(portion_sizes(&reader, &mixed, 1), [5, 5]);

    let tokens = save(folder.path(), &[("a.jsonl", b""), ("b.jsonl", b"{\"text\":[70000]}")]);
    assert_eq!(portion_sizes(&reader, &tokens, 1), [0, 2]);

    let wide: Vec<u8> =
        "\u{FEFF}a\n\u{4142}\nc\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(portion_sizes(&lines(), &save(folder.path(), &[("wide", &wide)]), 2).len(), 1);
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn lines_survive_any_cut(
        pieces in vec(select(vec!["a", "é", "\n", "\n", "\r\n", "\r", "\u{FEFF}", "BZh91AY&SY"]), 0..40),
        size in 1..20u64,
    ) {
        let folder = tempfile::tempdir().unwrap();
        let text = format!("x{}", pieces.concat());
        portion_sizes(&lines(), &save(folder.path(), &[("a", text.as_bytes())]), size);
    }
}

#[test]
fn records_that_only_their_content_shows_are_cut_alike() {
    let folder = tempfile::tempdir().unwrap();
    let file = "{\"text\":\"abc\"}\n{broken\n".repeat(100);
    let paths = save(folder.path(), &[("a.json", file.as_bytes())]);
    assert!(portion_sizes(&Reader::new().skip_bad_records(true), &paths, 200).len() > 10);
}
