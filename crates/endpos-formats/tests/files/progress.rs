use std::fs;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use endpos_core::Options;
use endpos_formats::internal::{Division, with_options};
use endpos_formats::{Cleaner, Error, ErrorKind, Input, Notation, Reader, Text};

use crate::parts::all_parts;
use crate::samples::*;

/// The phase, the bytes done and the total of a report.
type Report = (&'static str, u64, u64);

#[derive(Clone, Default)]
struct Reports(Arc<Mutex<Vec<Report>>>);

impl Reports {
    fn of(reader: Reader) -> (Reader, Self) {
        let reports = Self::default();
        let own = reports.clone();
        let options = Options::new()
            .on_progress(move |p| own.0.lock().unwrap().push((p.phase(), p.done(), p.total())));
        (with_options(reader, options), reports)
    }

    /// Checks that the reports since the last call rise from 0 to `total`, and gives their steps.
    #[track_caller]
    fn take(&self, phase: &str, total: usize) -> Vec<u64> {
        let reports = std::mem::take(&mut *self.0.lock().unwrap());
        let total = total as u64;
        assert!(reports.iter().all(|&(name, _, of)| (name, of) == (phase, total)), "{reports:?}");
        let mut steps: Vec<_> = reports.iter().map(|&(_, done, _)| done).collect();
        steps.dedup();
        assert!(steps.is_sorted(), "{steps:?}");
        assert_eq!((steps.first(), steps.last()), (Some(&0), Some(&total)));
        steps
    }
}

/// A reader that is cancelled by its first report of at least `bytes` in a phase.
fn cancelled_at(flag: &'static AtomicBool, phase: &'static str, bytes: u64) -> Reader {
    flag.store(false, Relaxed);
    let options = Options::new().cancel_on(flag).on_progress(move |progress| {
        assert!(!flag.load(Relaxed), "it went on");
        flag.store(progress.phase() == phase && progress.done() >= bytes, Relaxed);
    });
    with_options(Reader::new(), options)
}

#[track_caller]
fn assert_cancelled<T>(result: Result<T, Error>) {
    let error = result.err().expect("it was not cancelled");
    let cause = error.io_error().and_then(io::Error::get_ref).and_then(|e| e.downcast_ref());
    let kind = cause.map(endpos_core::Error::kind);
    assert_eq!(kind, Some(endpos_core::ErrorKind::Cancelled), "{error}");
    assert!(error.kind() == ErrorKind::Io && error.to_string().ends_with("cancelled"));
}

#[test]
fn every_way_of_reading_reports_the_bytes_of_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let archive = packed("gz", &[b'b'; 300_000]);
    save(folder.path(), &[("a", &[b'a'; 300_000]), ("b.gz", &archive)]);
    let total = 300_000 + archive.len();
    let inputs =
        || [Input::reader("c", &b"cc"[..]), Input::file(folder.path()), Input::literal("d")];

    for detects in [false, true] {
        let (reader, reports) = Reports::of(Reader::new().detect_sequences(detects));
        let corpus = reader.read(inputs()).unwrap();
        let steps = reports.take("reading", total);
        // Nothing that is read twice or has no size has pushed the count past the first file's end.
        assert!(steps.len() > 5 && steps.contains(&300_000), "{steps:?}");
        reader.read_queries::<u8>(corpus.notation(), inputs()).unwrap();
        assert_eq!(reports.take("reading", total), steps);
        assert_eq!(all_parts(reader.read_parts(inputs()).unwrap(), 300_001).unwrap().len(), 4);
        assert_eq!(reports.take("reading", total), steps);

        let output = tempfile::tempdir().unwrap();
        let (_, cleaner) = reader.read_for_cleaning(inputs(), output.path()).unwrap();
        assert_eq!(reports.take("reading", total), steps);
        assert_eq!(cleaner.write([(1, 0..5)]).unwrap(), 5);
        assert!(reports.take("writing", total).contains(&300_000));
    }
}

#[test]
fn a_portion_reports_its_own_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let paths = save(folder.path(), &[("a", "line\n".repeat(100).as_bytes()), ("b", b"end")]);
    let (reader, reports) = Reports::of(lines());
    let division = Division::of(&reader, &paths, 200).unwrap();
    assert_eq!(division.portions.len(), 4);
    for portion in &division.portions {
        all_parts(portion.read(&reader, &division.notation).unwrap(), 1000).unwrap();
        reports.take("reading", portion.bytes.clone().map_or(3, Iterator::count));
    }
}

#[test]
fn a_cancelled_reading_stops_at_once() {
    static STOP: AtomicBool = AtomicBool::new(false);
    let folder = tempfile::tempdir().unwrap();
    let paths = save(folder.path(), &[("a", &[b'a'; 300_000])]);
    let inputs = || paths.iter().map(Input::file);
    let notation = Notation::of(&Text::from(""));
    let division = Division::of(&Reader::new(), &paths, 1 << 20).unwrap();
    for bytes in [0, 200_000] {
        let reader = || cancelled_at(&STOP, "reading", bytes);
        assert_cancelled(reader().read(inputs()));
        assert_cancelled(reader().read_queries::<u8>(&notation, inputs()));
        assert_cancelled(reader().read_for_cleaning(inputs(), folder.path().join("out")));
        assert_cancelled(reader().read_parts(inputs()).and_then(|parts| all_parts(parts, 1 << 20)));
        let parts = division.portions[0].read(&reader(), &division.notation);
        assert_cancelled(parts.and_then(|parts| all_parts(parts, 1 << 20)));
    }
}

#[test]
fn a_decompressor_does_not_take_cancellation_for_damage() {
    static STOP: AtomicBool = AtomicBool::new(false);
    let folder = tempfile::tempdir().unwrap();
    let next = |&state: &u64| Some(state.wrapping_mul(6364136223846793005).wrapping_add(1));
    let states = std::iter::successors(Some(1), next).take(200_000);
    let noise: Vec<_> = states.map(|state| (state >> 56) as u8).collect();
    for compression in COMPRESSIONS {
        let paths = save(folder.path(), &[(compression, &packed(compression, &noise))]);
        assert_cancelled(cancelled_at(&STOP, "reading", 150_000).read([Input::file(&paths[0])]));
    }
}

#[test]
fn an_endless_stream_can_be_cancelled() {
    static STOP: AtomicBool = AtomicBool::new(false);
    let options = Options::new().cancel_on(&STOP).on_progress({
        let reports = Mutex::new(0..10);
        move |_| STOP.store(reports.lock().unwrap().next().is_none(), Relaxed)
    });
    let reader = with_options(Reader::new().memory_budget(1 << 24), options);
    assert_cancelled(reader.read([Input::reader("endless", io::repeat(b'a'))]));
}

#[test]
fn a_cancelled_cleaner_leaves_no_output() {
    static STOP: AtomicBool = AtomicBool::new(false);
    let folder = tempfile::tempdir().unwrap();
    let paths = save(folder.path(), &[("a", &[b'a'; 300_000]), ("earlier", b"as it was")]);
    let assert_untouched = || {
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
        assert_eq!(fs::read(&paths[1]).unwrap(), b"as it was");
    };
    for output in ["earlier", "new.gz", "folder/"].map(|name| folder.path().join(name)) {
        for bytes in [0, 200_000, 300_000] {
            let reader = cancelled_at(&STOP, "writing", bytes);
            let (_, cleaner) = reader.read_for_cleaning([Input::file(&paths[0])], &output).unwrap();
            assert_cancelled(cleaner.write([(0, 0..1)]));
            assert_untouched();
        }
        // The ranges are taken after the input's last byte, when no read is left to notice.
        STOP.store(false, Relaxed);
        let reader = with_options(Reader::new(), Options::new().cancel_on(&STOP));
        let (_, cleaner) = reader.read_for_cleaning([Input::file(&paths[0])], &output).unwrap();
        let cuts = [(0, 0..1)].into_iter().inspect(|_| STOP.store(true, Relaxed));
        assert_cancelled(cleaner.write(cuts));
        assert_untouched();
    }
}

#[test]
fn options_leave_the_budget_as_it_is() {
    let read = |reader, budget| {
        with_options(reader, Options::new().memory_budget(budget)).read([Input::literal([0; 100])])
    };
    assert!(read(Reader::new(), 1).is_ok());
    let error = read(Reader::new().memory_budget(1), 1 << 20).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OverBudget);
}

/// A callback in their options must not cost these types an auto trait.
const _: () = {
    const fn has_auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    has_auto_traits::<Reader>();
    has_auto_traits::<Cleaner>();
};

#[cfg(feature = "arrow")]
#[test]
fn a_table_reports_each_batch_and_stops_at_one() {
    static FLAG: AtomicBool = AtomicBool::new(false);
    for path in crate::datasets::tables() {
        let len = fs::metadata(&path).unwrap().len() as usize;
        let (reader, reports) = Reports::of(Reader::new());
        reader.read([Input::file(&path)]).unwrap();
        assert!(reports.take("reading", len).len() > 3);
        assert_cancelled(cancelled_at(&FLAG, "reading", 1).read([Input::file(&path)]));
    }
}
