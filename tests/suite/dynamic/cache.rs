//! `DraftCache`, against a scan that tries every length of match in every source.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use endpos::prelude::*;
use endpos_dynamic::internal::AutomatonSteps;
use endpos_dynamic::{DraftCache, DraftCorpus, ErrorKind, RequestId, SpeculationOptions};
use endpos_tests::texts::{all_strings, for_seeded, natural, numbers};
use proptest::collection::vec;
use proptest::prelude::*;

use super::is_rebuilding;

/// Each token, with the rank that it has among equally frequent ones.
type Document = Vec<(u32, usize)>;

#[derive(Clone, Copy, Debug)]
struct Ask {
    max_tokens: usize,
    factor: f64,
    offset: f64,
    /// The least probability, in tenths.
    tenths: usize,
    is_tree: bool,
}

const USUAL: Ask = Ask { max_tokens: 8, factor: 1.0, offset: 0.0, tenths: 1, is_tree: false };
const GREEDY: Ask = Ask { factor: 2.0, offset: 2.0, tenths: 0, ..USUAL };
const ASKS: [Ask; 4] =
    [USUAL, GREEDY, Ask { is_tree: true, ..USUAL }, Ask { is_tree: true, ..GREEDY }];

/// The string, the count and the parent of a token of a draft.
type Node = (Vec<u32>, usize, Option<usize>);

fn occurrences<'a>(
    documents: &'a [&Document],
    string: &'a [u32],
) -> impl Iterator<Item = &'a [(u32, usize)]> {
    let suffixes = documents.iter().flat_map(|all| (0..all.len()).map(|start| &all[start..]));
    suffixes.filter(move |suffix| suffix.iter().map(|pair| &pair.0).take(string.len()).eq(string))
}

/// The children of a string, the best first.
fn children(documents: &[&Document], string: &[u32], parent: Option<usize>) -> Vec<Node> {
    let mut ranks = BTreeMap::<u32, Vec<usize>>::new();
    for &(token, rank) in occurrences(documents, string).filter_map(|rest| rest.get(string.len())) {
        ranks.entry(token).or_default().push(rank);
    }
    let mut ranks = Vec::from_iter(ranks);
    ranks.sort_by_key(|(_, ranks)| (Reverse(ranks.len()), ranks.iter().copied().min()));
    ranks.iter().map(|(token, ranks)| ([string, &[*token]].concat(), ranks.len(), parent)).collect()
}

fn draft_after(documents: &[&Document], matched: &[u32], depth: usize, ask: Ask) -> Vec<Node> {
    let total = occurrences(documents, matched).count();
    let budget = ask.max_tokens.min((matched.len() as f64 * ask.factor + ask.offset) as usize);
    let mut draft = Vec::new();
    let mut frontier = children(documents, matched, None);
    while draft.len() < budget {
        frontier
            .retain(|(string, count, _)| string.len() <= depth && 10 * count >= ask.tenths * total);
        let Some(best) = (0..frontier.len()).min_by_key(|&index| Reverse(frontier[index].1)) else {
            break;
        };
        let node = frontier.remove(best);
        frontier.retain(|_| ask.is_tree);
        frontier.extend(children(documents, &node.0, Some(draft.len())));
        draft.push(node);
    }
    draft
}

#[derive(Clone)]
struct Model {
    cache: DraftCache,
    depth: Option<usize>,
    capacity: Option<usize>,
    active: BTreeMap<RequestId, Document>,
    cached: BTreeMap<RequestId, Document>,
    corpus: Vec<Document>,
    clock: usize,
}

impl Model {
    fn new(depth: Option<usize>, capacity: Option<usize>) -> Self {
        let cache = DraftCache::with_max_depth(depth).max_cached_requests(capacity);
        let (active, cached) = Default::default();
        Self { cache, depth, capacity, active, cached, corpus: Vec::new(), clock: 0 }
    }

    fn with_corpus(self, documents: &[Vec<u32>], index: Arc<dyn DraftCorpus>) -> Self {
        let ranked = |tokens: &Vec<u32>| tokens.iter().map(|&id| (id, id as usize)).collect();
        let corpus = documents.iter().map(ranked).collect();
        Self { cache: self.cache.corpus(index), corpus, ..self }
    }

    fn ranked(&mut self, tokens: &[u32]) -> Document {
        let rank = |&token: &u32| {
            self.clock += 1;
            (token, self.depth.map_or(self.clock, |_| token as usize))
        };
        tokens.iter().map(rank).collect()
    }

    fn start(&mut self, prompt: &[u32]) -> RequestId {
        let request = self.cache.start_request(prompt).unwrap();
        let prompt = self.ranked(prompt);
        self.active.insert(request, prompt);
        self.cached.insert(request, Vec::new());
        if self.capacity.is_some_and(|capacity| self.cached.len() > capacity) {
            self.cached.pop_first();
        }
        request
    }

    fn add(&mut self, request: RequestId, tokens: &[u32]) {
        self.cache.add_response(request, tokens).unwrap();
        let tokens = self.ranked(tokens);
        let texts = [self.active.get_mut(&request), self.cached.get_mut(&request)];
        texts.into_iter().flatten().for_each(|text| text.extend(&tokens));
    }

    fn stop(&mut self, request: RequestId) {
        self.cache.stop_request(request).unwrap();
        self.active.remove(&request);
    }

    fn evict(&mut self, request: RequestId) {
        self.cache.evict_response(request).unwrap();
        self.cached.remove(&request);
    }

    fn serve(&mut self, response: &[u32]) -> RequestId {
        let request = self.start(&[]);
        self.add(request, response);
        self.stop(request);
        request
    }

    fn text_of(&self, request: RequestId) -> Vec<u32> {
        self.active[&request].iter().map(|&(token, _)| token).collect()
    }

    fn agrees_on(&self, request: RequestId, context: &[u32], ask: Ask) {
        let depth = self.depth.unwrap_or(usize::MAX);
        let own = vec![&self.active[&request]];
        let (mut best, mut best_total, mut match_len) = (Vec::new(), 1, 0);
        let sum = |draft: &[Node]| draft.iter().map(|node| node.1).sum::<usize>();
        for source in [own, self.cached.values().collect(), self.corpus.iter().collect()] {
            for len in (1..=context.len().min(depth - 1)).rev() {
                let matched = &context[context.len() - len..];
                let total = occurrences(&source, matched).count();
                if total == 0 {
                    continue;
                }
                let draft = draft_after(&source, matched, depth, ask);
                if match_len == 0 || sum(&draft) * best_total > sum(&best) * total {
                    (best, best_total, match_len) = (draft, total, len);
                }
            }
        }

        let options = SpeculationOptions::new().max_tokens(ask.max_tokens).tree(ask.is_tree);
        let options = options.factor(ask.factor).offset(ask.offset);
        let options = options.min_probability(ask.tenths as f64 / 10.0);
        let found = self.cache.speculate(request, context, options).unwrap();
        let share = |count| count as f64 / best_total as f64;
        let plain =
            |(string, count, parent): &Node| ((string[string.len() - 1], *parent), share(*count));
        let tokens = Vec::from_iter(found.tokens().zip(found.parents()).zip(found.probabilities()));
        assert_eq!(
            (tokens, found.score(), found.match_len()),
            (best.iter().map(plain).collect(), share(sum(&best)), match_len),
            "{context:?} {ask:?} at depth {:?}",
            self.depth
        );
    }
}

#[test]
fn all_short_responses_with_one_evicted() {
    let strings =
        |len| all_strings(&[0, 1], len).map(|all| Vec::from_iter(all.into_iter().map(u32::from)));
    for depth in [Some(1), Some(2), Some(3), Some(4), Some(9), None] {
        for (gone, kept) in strings(4).flat_map(|a| strings(4).map(move |b| (a.clone(), b))) {
            let mut model = Model::new(depth, None);
            let first = model.serve(&gone);
            model.serve(&kept);
            model.evict(first);
            model.serve(&[1, 1, 0]);
            let request = model.start(&[]);
            strings(2).for_each(|context| model.agrees_on(request, &context, ASKS[3]));
        }
    }
}

#[test]
fn random_sequences_of_calls() {
    let depth = prop::option::weighted(0.75, 2..9usize);
    let capacity = prop::option::of(0..6usize);
    let ask = (0..9usize, 0..5u8, -2..4i8, 0..6usize, any::<bool>()).prop_map(
        |(max_tokens, factor, offset, tenths, is_tree)| {
            let (factor, offset) = (f64::from(factor) / 2.0, offset.into());
            Ask { max_tokens, factor, offset, tenths, is_tree }
        },
    );
    let call = (0..10u8, 0..6usize, vec(0..12u32, 0..6), ask);
    let corpus = vec(vec(0..3u32, 0..12), 0..3);
    let cases = (depth, capacity, 1..5u32, corpus, vec(call, 0..40));
    for_seeded(150, cases, |(depth, capacity, alphabet, corpus, calls)| {
        let index = SuffixArray::new(Text::from_documents(&corpus)).unwrap();
        let mut model = Model::new(depth, capacity).with_corpus(&corpus, Arc::new(index));
        for (kind, pick, mut tokens, ask) in calls {
            tokens.iter_mut().for_each(|token| *token %= alphabet);
            let picked = |all: &BTreeMap<_, _>| all.keys().nth(pick % all.len().max(1)).copied();
            match (kind, picked(&model.active), picked(&model.cached)) {
                (0, Some(request), _) => model.stop(request),
                (1, _, Some(request)) => model.evict(request),
                // Without a depth, the scan below would also try matches that the cache leaves out.
                (4.., Some(request), _) if model.active[&request].len() < 40 => {
                    model.add(request, &tokens);
                }
                _ => _ = model.start(&tokens),
            }
            assert!(model.cache.active_requests().eq(model.active.keys().copied()));
            assert!(model.cache.cached_requests().eq(model.cached.keys().copied()));
            if let Some(&request) = model.active.keys().nth(pick % model.active.len().max(1)) {
                let own = model.text_of(request);
                for context in [&own, &own[own.len().saturating_sub(pick)..], &tokens] {
                    model.agrees_on(request, context, ask);
                }
            }
        }
    });
}

/// Evicting nearly everything starts a rebuild, and small calls then carry it on.
#[test]
fn calls_in_the_middle_of_a_rebuild() {
    for (seed, depth) in (1..).zip([Some(3), Some(6), Some(64), None]) {
        let mut model = Model::new(depth, None);
        let mut numbers = numbers(seed);
        let mut below = |bound: usize| numbers.next().unwrap() % bound;
        let requests = Vec::from_iter((0..10).map(|_| model.start(&[])));
        for (&request, piece) in requests.iter().zip(natural::<u32>(120, 3, seed).chunks(12)) {
            model.add(request, piece);
        }
        let unique = Vec::from_iter(10..1_000);
        for request in Vec::from_iter(unique.chunks(3).map(|piece| model.serve(piece))) {
            if !is_rebuilding(&model.cache.memory_usage()) {
                model.evict(request);
            }
        }
        let mut calls = 0;
        while is_rebuilding(&model.cache.memory_usage()) {
            let request = requests[below(10)];
            match below(12) {
                0 if model.cached.contains_key(&request) && calls > 10 => model.evict(request),
                1 => _ = model.serve(&[0, 1]),
                _ => model.add(request, &[model.text_of(requests[0])[below(12)]]),
            }
            model.agrees_on(request, &model.text_of(requests[below(10)])[6..], ASKS[below(4)]);
            calls += 1;
        }
        assert!(calls > 10, "{calls} at depth {depth:?}");
        let fresh = model.start(&[]);
        for &request in &requests {
            let text = model.text_of(request);
            (1..text.len()).for_each(|len| model.agrees_on(fresh, &text[..len], ASKS[3]));
        }
    }
}

/// After 0 and after 1 0 come hundreds of tokens, in the responses and in a corpus.
#[test]
fn wide_contexts() {
    let mut numbers = numbers(5);
    let mut below = |bound: usize| numbers.next().unwrap() % bound;
    let mut response = || {
        let triple = |_| [below(2) as u32, 0, below(150).max(below(150)) as u32];
        Vec::from_iter((0..20).flat_map(triple))
    };
    let corpus = Vec::from_iter((0..10).map(|_| response()));
    let narrow = corpus.iter().map(|all| Vec::from_iter(all.iter().map(|&id| id as u16)));
    let index = Arc::new(SuffixAutomaton::new(Text::from_documents(narrow)).unwrap());
    for depth in [Some(5), None] {
        let mut model = Model::new(depth, Some(20));
        for round in 0..60 {
            if round == 45 {
                model = model.with_corpus(&corpus, index.clone());
            }
            model.serve(&response());
            let request = model.start(&[]);
            model.agrees_on(request, &[70_000, round % 2, 0], ASKS[1 + round as usize % 3]);
            if round % 15 == 0 {
                let broad = Ask { max_tokens: 40, offset: 40.0, ..ASKS[3] };
                model.agrees_on(request, &[0], broad);
            }
            model.evict(request);
        }
    }
}

#[test]
fn a_prompt_never_shows_in_another_draft() {
    let options = SpeculationOptions::new().factor(9.0).min_probability(0.0).tree(true);
    for depth in [Some(64), None] {
        let mut cache = DraftCache::with_max_depth(depth);
        let secret = cache.start_request(&[1, 2, 900, 901, 2, 902]).unwrap();
        cache.add_response(secret, &[1, 2, 3]).unwrap();
        let own = cache.speculate(secret, &[1, 2], options).unwrap();
        assert!(own.tokens().any(|token| token == 900));

        let other = cache.start_request(&[1, 2]).unwrap();
        for _ in ["active", "stopped"] {
            let draft = |context: &[u32]| cache.speculate(other, context, options).unwrap();
            assert!(draft(&[1, 2]).tokens().eq([3]));
            // Neither a token of the prompt nor its seam with the response matches anything.
            assert_eq!([draft(&[900]).match_len(), draft(&[2, 902]).match_len()], [0, 0]);
            let _ = cache.stop_request(secret);
        }
    }
}

#[test]
fn without_a_depth_a_match_has_any_length() {
    let text = Vec::from_iter(0..1_000);
    let drafted = |depth| {
        let mut cache = DraftCache::with_max_depth(depth);
        let request = cache.start_request(&text).unwrap();
        let draft = cache.speculate(request, &text[..600], SpeculationOptions::new()).unwrap();
        (draft.match_len(), draft.tokens().len())
    };
    assert_eq!(
        [drafted(None), drafted(Some(64)), drafted(Some(0))],
        [(600, 400), (32, 32), (0, 0)]
    );
}

#[test]
fn a_long_run_takes_few_steps() {
    for (depth, steps_a_token) in [(Some(8), 9), (None, 15)] {
        let mut cache = DraftCache::with_max_depth(depth);
        let request = cache.start_request(&[]).unwrap();
        cache.add_response(request, &[7; 20_000]).unwrap();
        let steps = AutomatonSteps::of_cache(&cache);
        assert!(steps.transitions + steps.tour < steps_a_token * 20_000, "{steps:?}");
        let draft = cache.speculate(request, &[7; 20_000], SpeculationOptions::new()).unwrap();
        assert_eq!(draft.tokens().len(), if depth.is_some() { 4 } else { 57 });
    }
}

#[test]
fn a_wrong_request_is_an_error() {
    let mut cache = DraftCache::new().max_cached_requests(Some(1));
    let foreign = DraftCache::new().start_request(&[]).unwrap();
    let gone = cache.start_request(&[1]).unwrap();
    cache.stop_request(gone).unwrap();
    cache.start_request(&[1]).unwrap();
    for request in [foreign, gone] {
        let errors = [
            cache.add_response(request, &[1]).unwrap_err(),
            cache.stop_request(request).unwrap_err(),
            cache.evict_response(request).unwrap_err(),
            cache.speculate(request, &[1], SpeculationOptions::new()).unwrap_err(),
        ];
        assert_eq!(errors.map(|error| error.kind()), [ErrorKind::UnknownDocument; 4]);
    }
    assert_eq!((cache.active_requests().len(), cache.cached_requests().len()), (1, 1));
}
