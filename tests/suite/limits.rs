//! Cancellation, budgets and progress.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use endpos::prelude::*;
use endpos::{Error, ErrorKind, Options};
use endpos_tests::texts::natural;

/// Each fallible build or conversion, giving the bytes that its result keeps.
type Build = Box<dyn Fn(&Options<'_>) -> Result<usize, Error>>;

fn builds() -> Vec<(String, Build)> {
    fn kept(index: impl SubstringIndex) -> usize {
        index.memory_usage().total()
    }
    let text = Text::from(natural::<u8>(400_000, 30, 1));
    let automaton = SuffixAutomaton::new(&text).unwrap();
    let (online, tree) = (automaton.clone().into_online(), SuffixTree::new(&text).unwrap());
    let online_cdawg = Cdawg::new(&text).unwrap().into_online();
    let mut builds: Vec<(String, Build)> = vec![
        ("finish".into(), Box::new(move |o| Ok(kept(online.clone().finish_with(o)?)))),
        ("finish cdawg".into(), Box::new(move |o| Ok(kept(online_cdawg.clone().finish_with(o)?)))),
        (
            "links".into(),
            Box::new(move |o| SuffixTree::from_reversed_with(&automaton, o).map(kept)),
        ),
        (
            "Weiner".into(),
            Box::new(move |o| SuffixAutomaton::from_reversed_with(&tree, o).map(kept)),
        ),
    ];
    for &to in Structure::ALL {
        for &from in Structure::ALL.iter().filter(|&&from| from != to) {
            let index = Index::new(&text, from).unwrap();
            builds.push((
                format!("{from} to {to}"),
                Box::new(move |o| index.convert_with(to, o).map(kept)),
            ));
        }
        let text = text.clone();
        builds
            .push((to.to_string(), Box::new(move |o| Index::with_options(&text, to, o).map(kept))));
    }
    builds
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
        assert_eq!(build(&Options::new().memory_budget(150 * 400_000)).unwrap(), kept, "{name}");
    }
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
