//! The size limit, cancellation, budgets and progress.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use endpos::prelude::*;
use endpos::{Error, ErrorKind, MAX_SIZE, Options};
use endpos_tests::texts::natural;

/// Each fallible build or conversion, giving the bytes that its result keeps.
type Build = Box<dyn Fn(&Options<'_>) -> Result<usize, Error>>;

fn builds() -> Vec<(&'static str, Build)> {
    let text = Text::from(natural::<u8>(150_000, 30, 1));
    let online = SuffixAutomaton::new(&text).unwrap().into_online();
    fn kept(index: impl SubstringIndex) -> usize {
        index.memory_usage().total()
    }
    vec![
        (
            "automaton",
            Box::new(move |options| SuffixAutomaton::with_options(&text, options).map(kept)),
        ),
        ("finish", Box::new(move |options| Ok(kept(online.clone().finish_with(options)?)))),
    ]
}

#[test]
fn past_the_size_limit_nothing_changes() {
    let mut online = OnlineAutomaton::<u8>::new();
    online.extend_from_slice("ab").unwrap();
    online.end_document().unwrap();
    // One too many, with the new document. The zeros are never touched, so they take no memory.
    let error = online.extend_from_slice(vec![0; MAX_SIZE - 3]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    assert!(error.to_string().contains("2100000001") && error.to_string().contains("shards"));
    assert!(!online.is_document_open());
    assert_eq!(online.finish().text(), &Text::from("ab"));
}

#[test]
fn progress_is_reported_and_any_report_can_cancel() {
    for (name, build) in builds() {
        let reports = Mutex::new(Vec::new());
        build(&Options::new().on_progress(|report| reports.lock().unwrap().push(report))).unwrap();
        let reports = reports.into_inner().unwrap();
        assert!(reports.iter().any(|p| 0 < p.done() && p.done() < p.total()), "{name}");
        assert!(reports.iter().all(|p| p.done() <= p.total()), "{name}");

        for last in [1, reports.len() / 2, reports.len()] {
            let (seen, stop) = (AtomicUsize::new(0), AtomicBool::new(false));
            let count = |_| stop.store(seen.fetch_add(1, Relaxed) + 1 >= last, Relaxed);
            let error = build(&Options::new().on_progress(count).cancel_on(&stop)).unwrap_err();
            assert_eq!((error.kind(), seen.into_inner()), (ErrorKind::Cancelled, last), "{name}");
        }
    }
}

#[test]
fn a_budget_must_cover_the_result() {
    for (name, build) in builds() {
        let kept = build(&Options::new()).unwrap();
        let error = build(&Options::new().memory_budget(kept * 9 / 10)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OverBudget, "{name}");
        assert_eq!(build(&Options::new().memory_budget(100 * 150_000)).unwrap(), kept, "{name}");
    }
}

#[test]
fn a_failed_finish_gives_the_automaton_back() {
    let online = SuffixAutomaton::new("banana").unwrap().into_online();
    let unfinished = online.finish_with(&Options::new().memory_budget(0)).unwrap_err();
    assert_eq!(unfinished.error().kind(), ErrorKind::OverBudget);
    let online = unfinished.into_online();
    assert_eq!(online.find("nan"), Some(Position { document: 0, offset: 2 }));
    assert_eq!(online.finish().count("ana"), 2);
}

#[test]
fn tables_built_on_request_are_reported_apart() {
    let automaton = SuffixAutomaton::new("banana").unwrap();
    let before = automaton.memory_usage();
    automaton.prefix_link(automaton.initial_state());
    let after: Vec<_> = automaton.memory_usage().components().collect();
    assert!(before.components().all(|component| after.contains(&component)));
    assert!(after.contains(&("prefix links", 40)));
}
