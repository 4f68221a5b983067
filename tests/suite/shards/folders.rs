use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use endpos::internal::is_shard_folder;
use endpos::prelude::*;
use endpos::shards::{Manifest, Writer};
use endpos::{Error, ErrorKind, Options};
use endpos_tests::texts::natural;

const BUDGET: usize = 400_000;

fn named(seed: u64) -> Text {
    let mut builder = TextBuilder::new();
    builder.set_metadata("how it was read");
    for (number, symbols) in natural::<u8>(40_000, 9, seed).chunks(900).enumerate() {
        builder.start_document(Some(&format!("document {number}")));
        builder.extend_from_slice(symbols);
    }
    builder.finish()
}

fn budget<'a>() -> Options<'a> {
    Options::new().memory_budget(BUDGET)
}

fn build(folder: &Path, text: &Text, options: &Options<'_>) -> Result<Manifest, Error> {
    let mut writer = Writer::create(folder, Structure::Array, options)?;
    writer.add(text)?;
    writer.finish()
}

fn files(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let file = |entry: fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())
    };
    fs::read_dir(folder).unwrap().flatten().map(file).collect()
}

fn holds(folder: &Path, texts: &[&Text]) -> bool {
    let shards = Shards::<u8>::open(folder).unwrap();
    let found = (0..shards.document_count()).map(|d| (shards.name(d), shards.document(d)));
    let given = texts
        .iter()
        .flat_map(|text| (0..text.document_count()).map(|d| (text.name(d), text.document(d))));
    found.eq(given)
        && shards.indexes().iter().all(|index| index.text().metadata() == texts[0].metadata())
}

fn refusal<T>(result: Result<T, Error>) -> (ErrorKind, String) {
    result.map(drop).map_err(|error| (error.kind(), error.to_string())).unwrap_err()
}

#[test]
fn the_files_do_not_depend_on_the_threads() {
    let (root, text) = (tempfile::tempdir().unwrap(), named(1));
    for &structure in Structure::ALL {
        // Succinct shards are as few as fit.
        let (bytes, least) =
            if structure == Structure::Succinct { (BUDGET / 2, 2) } else { (BUDGET, 5) };
        let [one, three] = [1, 3].map(|threads| {
            let folder = root.path().join(format!("{structure}{threads}"));
            let options = Options::new().memory_budget(bytes);
            let mut writer = Writer::create(&folder, structure, &options).unwrap();
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| writer.add(&text)).unwrap();
            assert!(writer.finish().unwrap().files().len() >= least, "{structure}");
            assert!(holds(&folder, &[&text]));
            files(&folder)
        });
        assert!(one == three, "{structure}");
    }
}

#[test]
fn an_interrupted_build_keeps_the_old_shards_and_resumes() {
    let (root, old, new) = (tempfile::tempdir().unwrap(), named(1), named(2));
    let (folder, clean) = (root.path().join("shards"), root.path().join("clean"));
    let shards = build(&clean, &new, &budget()).unwrap().files().len();
    let sorts = |folder: &Path, allowed: usize| {
        let (sorts, stop) = (AtomicUsize::new(0), AtomicBool::new(false));
        let options = budget().cancel_on(&stop).on_progress(|progress| {
            if progress.phase() == "sorting" && sorts.fetch_add(1, Relaxed) >= allowed {
                stop.store(true, Relaxed);
            }
        });
        build(folder, &new, &options).map(|_| sorts.load(Relaxed)).map_err(|error| error.kind())
    };

    assert_eq!(sorts(&folder, 3), Err(ErrorKind::Cancelled));
    let (kind, message) = refusal(Shards::<u8>::open(&folder));
    assert!(
        is_shard_folder(&folder) && kind == ErrorKind::NotAnIndex && message.contains("unfinished")
    );
    let saved = files(&folder).len() - 1;
    assert!(saved >= 2);
    assert_eq!(sorts(&folder, usize::MAX), Ok(shards - saved));
    assert!(files(&folder) == files(&clean));

    // A damaged shard is built again, and only it.
    let (name, mut bytes) = files(&folder).pop_first().unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(folder.join(name), bytes).unwrap();
    assert_eq!(refusal(Shards::<u8>::open(&folder)).0, ErrorKind::Damaged);
    assert_eq!(sorts(&folder, usize::MAX), Ok(1));

    build(&folder, &old, &budget()).unwrap();
    assert_eq!(sorts(&folder, 3), Err(ErrorKind::Cancelled));
    assert!(holds(&folder, &[&old]));
    sorts(&folder, usize::MAX).unwrap();
    assert!(files(&folder) == files(&clean));
}

#[test]
fn shards_are_appended_and_joined() {
    let (root, first, second, options) =
        (tempfile::tempdir().unwrap(), named(1), named(2), budget());
    let folder = root.path().join("first");
    let own = build(&folder, &first, &options).unwrap();
    let mut writer = Writer::append(&folder, Structure::Tree, &options).unwrap();
    writer.add(&second).unwrap();
    assert!(holds(&folder, &[&first]));
    #[cfg(unix)]
    assert!(refusal(build(&folder, &first, &options)).1.contains("another build"));
    writer.finish().unwrap();
    assert!(holds(&folder, &[&first, &second]));
    let wrong = Writer::<u16>::append(&folder, Structure::Tree, &options);
    assert_eq!(refusal(wrong).0, ErrorKind::WrongSymbolType);

    Cdawg::new(&second).unwrap().save(root.path().join("else where")).unwrap();
    let files = own.files().map(|file| Path::new("first").join(file)).chain(["else where".into()]);
    assert_eq!(Manifest::join(root.path(), files).unwrap(), Manifest::read(root.path()).unwrap());
    assert!(holds(root.path(), &[&first, &second]));

    SuffixArray::new([7u16]).unwrap().save(root.path().join("tokens")).unwrap();
    for (files, expected) in [
        (&["else where", "tokens"][..], "tokens: the index's symbol type is u16, not u8"),
        (&["missing"], "missing: cannot"),
        (&["two\nlines"], "line breaks"),
        (&[], "no file"),
    ] {
        let (_, message) = refusal(Manifest::join(root.path(), files));
        assert!(message.contains(expected), "{message}");
    }
    assert!(holds(root.path(), &[&first, &second]));
}

#[test]
fn every_change_to_the_folder_is_an_error() {
    let root = tempfile::tempdir().unwrap();
    let (folder, path) = (root.path(), root.path().join("shards.manifest"));
    let shards: Vec<_> = build(folder, &named(1), &budget())
        .unwrap()
        .files()
        .map(|file| folder.join(file))
        .collect();
    let whole = fs::read(&path).unwrap();
    for place in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[place] ^= 1 << (place % 8);
        for bytes in [&whole[..place], &flipped] {
            fs::write(&path, bytes).unwrap();
            assert!(refusal(Manifest::read(folder)).1.contains("shards.manifest: "));
        }
    }
    fs::write(&path, "endpos shards 2\n").unwrap();
    assert_eq!(refusal(Manifest::read(folder)).0, ErrorKind::Unsupported);
    fs::write(&path, whole).unwrap();

    assert_eq!(refusal(Shards::<char>::open(folder)).0, ErrorKind::WrongSymbolType);
    assert_eq!(
        refusal(Shards::<u8>::open_with(folder, &budget().memory_budget(200_000))).0,
        ErrorKind::OverBudget
    );
    fs::rename(&shards[1], &shards[0]).unwrap();
    assert!(
        refusal(Shards::<u8>::open(folder)).1.contains("not the shard that the manifest lists")
    );
    fs::remove_file(&shards[0]).unwrap();
    assert_eq!(Shards::<u8>::open(folder).unwrap_err().path(), Some(&*shards[0]));
    fs::remove_file(&path).unwrap();
    assert!(is_shard_folder(folder) && refusal(Manifest::read(folder)).0 == ErrorKind::NotAnIndex);
}

#[test]
fn what_does_not_fit_or_belong_is_refused() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("shards");
    let mut builder = TextBuilder::new();
    builder.start_document(Some("chromosome"));
    builder.extend_from_slice(vec![7; BUDGET / 10]);
    let (kind, message) = refusal(build(&folder, &builder.finish(), &budget()));
    assert!(kind == ErrorKind::OverBudget && message.contains("document `chromosome` has 40000"));
    assert!(!folder.exists());

    fs::write(root.path().join("notes.txt"), "mine").unwrap();
    assert!(refusal(build(root.path(), &named(1), &budget())).1.contains("such as notes.txt"));
    assert!(
        refusal(build(&root.path().join("notes.txt"), &named(1), &budget()))
            .1
            .contains("is a file")
    );
    assert_eq!(refusal(build(&folder.join("deeper"), &named(1), &budget())).0, ErrorKind::Io);
    assert_eq!(Vec::from_iter(files(root.path())), [("notes.txt".into(), b"mine".to_vec())]);
    assert!(!is_shard_folder(root.path()));
}
