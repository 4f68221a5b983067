//! Drafts, against a scan of what has followed.

use std::cmp::Reverse;

use endpos::prelude::*;
use endpos_dynamic::DraftStrategy::{self, Earliest, MostFrequent, MostRecent};
use endpos_dynamic::{Draft, DraftOptions, DynamicAutomaton};
use endpos_tests::brute::longest_suffix;
use endpos_tests::texts::{natural, numbers};

use super::model::{Model, after_all_short_changes, after_random_changes, during_rebuilds};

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

/// A symbol of a tree, its share and its parent.
type Branch<S> = (S, f64, Option<usize>);

/// The most probable strings after the match, down to a probability of `least`.
fn scanned_tree<S: Symbol>(
    model: &Model<S>,
    matched: &[S],
    budget: usize,
    least: f64,
) -> Vec<Branch<S>> {
    let children = |string: &[S], probability: f64, parent| {
        let followers = model.followers(string);
        let mut children: Vec<(Vec<S>, f64, Branch<S>)> = Vec::new();
        for (index, &symbol) in followers.iter().enumerate() {
            let count = followers.iter().filter(|&&other| other == symbol).count();
            let share = count as f64 / followers.len() as f64;
            if !followers[..index].contains(&symbol) && probability * share > least - 1e-9 {
                children.push((
                    [string, &[symbol]].concat(),
                    probability * share,
                    (symbol, share, parent),
                ));
            }
        }
        children
    };
    let mut frontier = children(matched, 1.0, None);
    let mut tree = Vec::new();
    while tree.len() < budget && !frontier.is_empty() {
        frontier.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (string, probability, branch) = frontier.remove(0);
        frontier.extend(children(&string, probability, Some(tree.len())));
        tree.push(branch);
    }
    tree
}

fn cut_offs_and_trees_agree<S: Symbol>(model: &Model<S>, context: &[S]) {
    let (match_len, path) = scanned(model, context, MostFrequent);
    for (least, factor) in [(0.0, 2.5), (0.25, 9.0), (0.5, 0.5)] {
        let draft = |budget, is_tree| {
            let options = DraftOptions::new(budget).min_match_len(0).tree(is_tree);
            let draft =
                model.automaton.draft_after(context, options.min_probability(least).factor(factor));
            let parents = draft.parents().to_vec();
            let steps = plain(draft).1.into_iter().zip(parents);
            Vec::from_iter(steps.map(|((symbol, share), parent)| (symbol, share, parent)))
        };
        let allowed = (factor * match_len as f64) as usize;
        let is_likely = |len| path[..len].iter().map(|step| step.1).product::<f64>() > least - 1e-9;
        let kept = (0..path.len().min(allowed)).take_while(|&index| is_likely(index + 1));
        let expected = kept.map(|index| (path[index].0, path[index].1, index.checked_sub(1)));
        assert_eq!(draft(BUDGET, false), Vec::from_iter(expected), "{context:?}");
        let matched = &context[context.len() - match_len..];
        assert_eq!(
            draft(6, true),
            scanned_tree(model, matched, allowed.min(6), least),
            "{context:?}"
        );
    }
}

#[test]
fn cut_offs_and_trees() {
    after_random_changes::<u8>(40, |model, earlier| {
        for context in earlier {
            cut_offs_and_trees_agree(model, &context[..context.len().min(2)]);
        }
    });
}

/// Hundreds of symbols follow each suffix of 1 2 3, while documents come and go through rebuilds.
#[test]
fn after_wide_contexts() {
    let (mut model, mut numbers) = (Model::<u16>::default(), numbers(4));
    let mut below = |bound: usize| numbers.next().unwrap() % bound;
    for round in 0..120 {
        let id = model.open();
        for _ in 0..8 {
            let piece = [below(2) as u16, 2, 3, below(300) as u16];
            piece[below(3) / 2..].iter().for_each(|&symbol| model.push(id, symbol));
        }
        if model.documents.len() > 30 {
            let id = model.pick(below(9));
            model.remove(id);
        }
        let context = &[1, 2, 3][round % 4..];
        let draft =
            model.automaton.draft_after(context, DraftOptions::new(BUDGET).min_match_len(0));
        assert_eq!(plain(draft), scanned(&model, context, MostFrequent));
        if round % 5 == 0 {
            cut_offs_and_trees_agree(&model, context);
        }
    }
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
    during_rebuilds(5, drafts_agree);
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
