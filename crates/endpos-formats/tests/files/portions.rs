use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use endpos_formats::internal::{divide, input_bytes, read_portion, watched};
use endpos_formats::{ErrorKind, Input, Reader};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::parts::all_parts;
use crate::samples::*;

fn save(folder: &Path, files: &[(&str, &[u8])]) -> Vec<PathBuf> {
    files.iter().for_each(|(name, bytes)| fs::write(folder.join(name), bytes).unwrap());
    files.iter().map(|(name, _)| folder.join(name)).collect()
}

/// The symbols plus documents of each portion, once they are known to make up the inputs.
fn portion_sizes(reader: &Reader, paths: &[PathBuf], size: u64) -> Vec<usize> {
    let division = divide(reader, paths, size).unwrap();
    let read = |portion| {
        let parts = read_portion(reader, &division.notation, portion).unwrap();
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
    let division = divide(&reader, &mixed, 1).unwrap();
    assert!(division.notation.contains(r#""fold":"sequences""#) && division.notes.len() == 1);
    assert_eq!(portion_sizes(&reader, &mixed, 1), [5, 5]);

    let tokens = save(folder.path(), &[("a.jsonl", b""), ("b.jsonl", b"{\"text\":[70000]}")]);
    assert_eq!(portion_sizes(&reader, &tokens, 1), [0, 2]);

    let wide: Vec<u8> =
        "\u{FEFF}a\n\u{4142}\nc\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(portion_sizes(&lines(), &save(folder.path(), &[("wide", &wide)]), 2).len(), 1);
}

#[test]
fn a_watcher_sees_every_byte_and_can_stop_the_reading() {
    let folder = tempfile::tempdir().unwrap();
    save(folder.path(), &[("a", &[b'a'; 300_000]), ("b", b"b")]);
    assert_eq!(input_bytes(&Reader::new(), &[folder.path().into()]).unwrap(), 300_001);
    let read = |limit: u64| {
        let seen = Arc::new(AtomicU64::new(0));
        let counter = seen.clone();
        let reader = watched(Reader::new(), move |bytes| {
            let is_past = counter.fetch_add(bytes as u64, Relaxed) > limit;
            if is_past { Err(io::Error::other("enough")) } else { Ok(()) }
        });
        (reader.read([Input::file(folder.path())]).map(drop), seen.load(Relaxed))
    };
    assert!(matches!(read(u64::MAX), (Ok(()), 300_001)));
    let (Err(error), ..200_000) = read(0) else { panic!("it read on") };
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_eq!(error.io_error().unwrap().to_string(), "enough");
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
