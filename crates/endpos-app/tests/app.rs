//! What the layer adds to the library. The command's and Python's tests ask its every question.

use std::sync::mpsc;

use endpos::{ErrorKind, Options, Position, Structure, SymbolType};
use endpos_app::{
    Approximate, Batch, Error, Indexes, Job, Saved, Source, Symbols, Text, TextBuilder, Tolerance,
    Which, Writer, catch_panic,
};
use endpos_core::internal::progress::Monitor;
use endpos_formats::{Input, Reader};

fn read(reader: Reader, name: &str, contents: &'static str) -> Text {
    (&reader.read([Input::reader(name, contents.as_bytes())]).unwrap()).into()
}

fn text_of(symbol_type: SymbolType, documents: &[&[u32]]) -> Text {
    let mut batch = Batch::new(symbol_type);
    for document in documents {
        batch.push_numbers(document);
        batch.end_sequence();
    }
    let mut builder = TextBuilder::new(symbol_type, None);
    builder.add(&batch);
    builder.finish("").unwrap()
}

fn index(text: &Text) -> Indexes {
    Indexes::build(text.clone(), Structure::Array, &Options::new()).unwrap()
}

#[test]
fn shards_with_documents_must_agree_on_case() {
    let genome = index(&read(Reader::new(), "a.fa", ">a\nacgt\n"));
    let plain = index(&read(Reader::new(), "a.txt", "ac gt"));
    let folded = index(&read(Reader::new().ignore_case(true), "a.txt", "ac gt"));
    let empty = index(&text_of(SymbolType::U8, &[]));
    let meaning = |parts: &[&Indexes]| {
        let parts: Vec<_> = parts.iter().copied().cloned().collect();
        let notation = Indexes::joined(&parts).ok()?.notation().clone();
        Some((notation.folds_case(), notation.is_sequences()))
    };
    assert_eq!([meaning(&[&genome, &plain]), meaning(&[&plain, &folded])], [None; 2]);
    assert_eq!(meaning(&[&empty, &genome, &empty]), Some((true, true)));
    // White space in a pattern counts, as in one index of both.
    assert_eq!(
        [meaning(&[&genome, &folded]), meaning(&[&folded, &genome])],
        [Some((true, false)); 2]
    );
}

#[test]
fn a_folder_keeps_its_notation_and_its_structure() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("shards");
    let options = Options::new();
    let genome = read(Reader::new(), "a.fa", ">a\nacgt\n");
    let mut writer = Writer::create(&folder, SymbolType::U8, Structure::Tree, &options).unwrap();
    writer.add(genome.clone(), &options).unwrap();
    writer.finish().unwrap();

    let mut writer = Writer::append(&folder, SymbolType::U8, None, &options).unwrap();
    let plain = writer.add(read(Reader::new(), "a.txt", "acgt"), &options);
    assert!(matches!(plain, Err(Error::Invalid(_))));
    let tokens = writer.add(text_of(SymbolType::U16, &[&[7]]), &options);
    assert!(matches!(tokens, Err(Error::Mistyped(_))));
    writer.add(genome.clone(), &options).unwrap();
    writer.finish().unwrap();
    let shards = Saved::detect(&folder).unwrap().open(false, &options).unwrap();
    assert_eq!(shards.structures(), [Structure::Tree; 2]);
}

/// A folder whose manifest lists an index of each text.
fn joined(texts: &[&Text]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let files: Vec<_> = (0..texts.len()).map(|number| format!("{number}.endpos")).collect();
    for (text, file) in texts.iter().zip(&files) {
        index(text).save(&folder.path().join(file), &Options::new()).unwrap();
    }
    endpos::shards::Manifest::join(folder.path(), files).unwrap();
    folder
}

#[test]
fn an_empty_first_shard_still_says_how_queries_are_read() {
    let lines = read(Reader::new().format(endpos_formats::Format::Lines), "a.txt", "");
    let shards = [index(&lines), index(&read(Reader::new(), "b.txt", "banana"))];
    let source = Source::Saved(Indexes::joined(&shards).unwrap());
    let inputs = vec![Input::reader("queries.txt", &b"ban\nman\n"[..])];
    assert_eq!(source.read_queries(Reader::new(), inputs).unwrap().0.lens(), [3, 3]);
}

#[test]
fn appending_keeps_a_folder_readable_and_any_readable_folder_converts() {
    let options = Options::new();
    let genome = read(Reader::new(), "a.fa", ">a\nacgt\n");
    let plain = read(Reader::new(), "a.txt", "acgt");
    let folded = read(Reader::new().ignore_case(true), "a.txt", "acgt");
    let empty = text_of(SymbolType::U8, &[]);
    let append = |folder| Writer::append(folder, SymbolType::U8, None, &options);
    let folders =
        [[&genome, &empty], [&empty, &genome], [&genome, &folded]].map(|own| joined(&own));
    for folder in &folders {
        let writer = append(folder.path()).unwrap();
        assert!(
            writer.check(&genome.notation()).is_ok() && writer.check(&plain.notation()).is_err()
        );

        let shards = Saved::at(folder.path()).open(false, &options).unwrap();
        let copy = tempfile::tempdir().unwrap();
        let mut writer =
            Writer::create(copy.path(), SymbolType::U8, Structure::Tree, &options).unwrap();
        writer.add_shards(&shards, &options).unwrap();
        writer.finish().unwrap();
        let copy = Saved::at(copy.path()).open(false, &options).unwrap();
        assert_eq!(
            (copy.notation(), copy.symbol_count()),
            (shards.notation(), shards.symbol_count())
        );
    }
    let unreadable = joined(&[&genome, &plain]);
    assert!(matches!(append(unreadable.path()), Err(Error::Invalid(_))));
}

#[test]
fn a_new_folder_that_is_held_is_busy_and_not_malformed() {
    let folder = tempfile::tempdir().unwrap();
    let options = Options::new();
    let _holder =
        Writer::create(folder.path(), SymbolType::U8, Structure::Array, &options).unwrap();
    let second = Writer::append(folder.path(), SymbolType::U8, None, &options);
    assert!(matches!(second, Err(Error::Index(error)) if error.kind() == ErrorKind::Io));
}

#[test]
fn an_answer_outside_the_text_is_not_cut_to_fit() {
    let index = index(&text_of(SymbolType::U8, &[&[1, 2]]));
    let len_at =
        |offset| catch_panic(|| index.substring(Position { document: 0, offset }, 2).len());
    assert!(matches!([len_at(0), len_at(1)], [Ok(2), Err(Error::Panic(_))]));
}

#[test]
fn a_batch_folds_only_ascii_letters_and_only_if_the_text_was() {
    let chars = || Reader::new().unit(endpos_formats::Unit::Char);
    for (ignores_case, expected) in [(true, "Aé{Ā"), (false, "aé{Ā")] {
        let mut batch = index(&read(chars().ignore_case(ignores_case), "a.txt", "a")).batch();
        batch.push_chars("aé{Ā");
        assert_eq!(batch.symbols(), Symbols::Char(expected.chars().collect()));
    }
}

#[test]
fn an_absent_symbol_does_not_occur_and_is_found_if_there_is_one() {
    let all_bytes = Vec::from_iter(0..256);
    let cases: [(_, &[u32], _); 6] = [
        (SymbolType::U8, &all_bytes, false),
        (SymbolType::U8, &all_bytes[1..], true),
        (SymbolType::U8, &all_bytes[..255], true),
        (SymbolType::U16, &[0, 1, 65_535], true),
        (SymbolType::U32, &[0, u32::MAX], true),
        (SymbolType::Char, &[0, char::MAX.into()], true),
    ];
    for (symbol_type, numbers, exists) in cases {
        let text = text_of(symbol_type, &[numbers]);
        for source in [Source::Saved(index(&text)), Source::Documents(text)] {
            let absent = source.absent_symbol();
            assert_eq!(absent.map(|absent| numbers.contains(&absent)), exists.then_some(false));
        }
    }
}

#[test]
fn matching_reports_symbols_and_ends_in_an_error_once_cancelled() {
    let index = index(&text_of(SymbolType::U8, &[&[1, 2, 1]]));
    let queries = text_of(SymbolType::U8, &[&[1, 2], &[], &[9, 9, 9]]);
    let job = Job::new(None);
    assert_eq!(index.match_lengths(&queries, job.options()).unwrap(), [1, 2, 0, 0, 0]);
    assert_eq!(job.take_progress().map(|at| (at.done(), at.total())), Some((5, 5)));

    job.spawn(|_| ()).unwrap().cancel();
    // No span is as long as this, so only the cancellation can give an item.
    let first = index.maximal_matches(&queries, 9, job.options()).unwrap().next();
    assert!(
        matches!(first, Some(Err(Error::Index(error))) if error.kind() == ErrorKind::Cancelled)
    );
}

#[test]
fn work_that_cannot_stop_is_left_behind_and_then_finds_itself_cancelled() {
    let (release, released) = mpsc::channel();
    let (report, reported) = mpsc::channel();
    let pending = Job::new(None).spawn(move |options| {
        released.recv().unwrap();
        report.send(Monitor::new(options).check_cancelled().is_err()).unwrap();
    });
    pending.unwrap().cancel();
    release.send(()).unwrap();
    assert!(reported.recv().unwrap());
}

#[test]
fn a_panic_on_the_jobs_thread_is_an_error_with_its_message() {
    let mut pending = Job::new(None).spawn(|_| assert_eq!("a".len(), 2, "too short")).unwrap();
    let result = std::iter::repeat_with(|| pending.wait()).flatten().next().unwrap();
    assert!(matches!(result, Err(Error::Panic(message)) if message.contains("too short")));
}

#[test]
fn occurrences_come_in_order_though_more_are_found_than_can_wait() {
    // Runs of 0 lie within a mismatch of nearly every window, and 2 is absent.
    let document = Vec::from_iter((0..40_000).map(|offset| u32::from(offset % 1000 == 0)));
    let indexes = index(&text_of(SymbolType::U8, &[&document]));
    let patterns: [&[u32]; 7] =
        [&[0, 0], &[2, 2], &[1, 2], &[0, 0, 0], &[0, 1], &[2, 0], &[2, 1, 0]];
    let mut batch = indexes.batch();
    let mut expected = Vec::new();
    for (number, pattern) in patterns.into_iter().enumerate() {
        batch.push_numbers(pattern);
        batch.end_sequence();
        for (offset, window) in document.windows(pattern.len()).enumerate() {
            let mismatches = window.iter().zip(pattern).filter(|(a, b)| a != b).count();
            expected.extend((mismatches <= 1).then_some((number, offset, mismatches)));
        }
    }
    let tolerance = Tolerance { mismatches: 1, ..Tolerance::default() };
    let mut found = Vec::new();
    let mut visit = |number, own: endpos::analysis::ApproximateOccurrence| {
        found.push((number, own.position.offset, own.mismatches));
        Ok::<_, Error>(())
    };
    let search = Approximate::new(&indexes, tolerance).unwrap();
    search.find(&batch, Which::Earliest(usize::MAX), &Options::new(), &mut visit).unwrap();
    assert!(found == expected && found.len() > 1 << 17);
}
