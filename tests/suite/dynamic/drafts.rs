//! Drafts, against a scan of what has followed.

use std::cmp::Reverse;

use endpos::prelude::*;
use endpos_dynamic::DraftStrategy::{self, Earliest, MostFrequent, MostRecent};
use endpos_dynamic::{Draft, DraftOptions, DynamicAutomaton};
use endpos_tests::brute::longest_suffix;
use endpos_tests::texts::natural;

use super::model::{Model, after_all_short_changes, after_random_changes};

const BUDGET: usize = 3;

/// The length of the match, and each symbol with its probability.
type Plain<S> = (usize, Vec<(S, f64)>);

fn plain<S: Symbol>(draft: Draft<S>) -> Plain<S> {
    assert_eq!(draft.symbols().len(), draft.probabilities().len());
    let steps = draft.symbols().iter().copied().zip(draft.probabilities().iter().copied());
    (draft.match_len(), steps.collect())
}

fn scanned<S: Symbol>(model: &Model<S>, context: &[S], strategy: DraftStrategy) -> Plain<S> {
    let mut string = longest_suffix(context, |suffix| !model.followers(suffix).is_empty()).to_vec();
    let match_len = string.len();
    let step = || {
        let followers = model.followers(&string);
        let count = |symbol: &S| followers.iter().filter(|&other| other == symbol).count();
        let symbol = match strategy {
            Earliest => followers.first(),
            MostRecent => followers.last(),
            _ => followers.iter().min_by_key(|symbol| Reverse(count(symbol))),
        }?;
        string.push(*symbol);
        Some((*symbol, count(symbol) as f64 / followers.len() as f64))
    };
    (match_len, std::iter::from_fn(step).take(BUDGET).collect())
}

/// Checks the draft of each live document, and of other contexts.
fn drafts_agree<S: Symbol>(model: &Model<S>, contexts: &[Vec<S>]) {
    let documents = model.documents.iter().map(|(&id, (symbols, _))| (Some(id), symbols));
    for (id, context) in documents.chain(contexts.iter().map(|context| (None, context))) {
        for strategy in [MostFrequent, MostRecent, Earliest] {
            let unlimited = scanned(model, context, strategy);
            for min in 0..3 {
                let expected = if unlimited.0 >= min { unlimited.clone() } else { (0, vec![]) };
                let options = DraftOptions::new(BUDGET).strategy(strategy).min_match_len(min);
                let draft = match id {
                    Some(id) => model.automaton.draft(id, options).unwrap(),
                    None => model.automaton.draft_after(context, options),
                };
                assert_eq!(plain(draft), expected, "{context:?} by {strategy:?}");
            }
        }
    }
}

#[test]
fn after_all_short_sequences_of_changes() {
    after_all_short_changes(5, |model| drafts_agree(model, &[vec![], vec![0, 1], vec![1, 9, 0]]));
}

#[test]
fn after_random_sequences_of_changes() {
    after_random_changes::<u8>(60, drafts_agree);
}

#[test]
fn among_many_continuations() {
    let mut model = Model::default();
    let ids = [model.open(), model.open(), model.open()];
    for (index, symbol) in natural::<u8>(1_500, 200, 1).into_iter().enumerate() {
        model.push(ids[index / 5 % 3], symbol);
    }
    model.remove(ids[0]);
    drafts_agree(&model, &[vec![], vec![0], vec![255], vec![1, 0]]);
}

#[test]
fn the_budget_bounds_the_draft() {
    let mut automaton = DynamicAutomaton::<u8>::new();
    let id = automaton.open_document().unwrap();
    automaton.extend_from_slice(id, [1, 2, 3, 4, 1, 2]).unwrap();
    let draft = |budget| plain(automaton.draft(id, DraftOptions::new(budget)).unwrap());
    assert_eq!(draft(1), (2, vec![(3, 1.0)]));
    assert_eq!(draft(0), (2, vec![]));
    assert_eq!(draft(usize::MAX), (2, vec![(3, 1.0), (4, 1.0), (1, 1.0), (2, 1.0)]));
    assert_eq!(automaton.draft_after([9], DraftOptions::new(1)), Draft::default());
}
