//! Every way to arrive at an index.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use endpos::Options;
use endpos::prelude::*;
use endpos_automaton::internal::eager_online;
use endpos_core::internal::progress::Monitor;

use crate::files::Scratch;

/// Indexes with the names of their routes.
pub type Routes<I> = Vec<(&'static str, I)>;

/// Feeds a text to an online index, document by document, and finishes it.
macro_rules! feed {
    ($new:expr, $text:expr, |$online:ident, $document:ident| $add:expr) => {{
        let mut $online = $new;
        for $document in $text.documents() {
            $add;
            $online.end_document().unwrap();
        }
        $online.finish()
    }};
}

/// The routes that both online types have.
macro_rules! online_routes {
    ($name:literal, $online:ident, $finished:ident, $text:expr) => {
        vec![
            (concat!($name, ": new"), $finished::new($text).unwrap()),
            (
                concat!($name, ": pushed"),
                feed!($online::new(), $text, |online, document| {
                    document.iter().for_each(|&symbol| online.push(symbol).unwrap());
                }),
            ),
            (
                concat!($name, ": finished and resumed"),
                feed!($online::new(), $text, |online, document| {
                    let (front, back) = document.split_at(document.len() / 2);
                    online.extend_from_slice(front).unwrap();
                    // Each round trip takes time in the whole text so far.
                    if online.document_count() < 10 {
                        online = online.finish().into_online();
                    }
                    online.extend_from_slice(back).unwrap();
                }),
            ),
        ]
    };
}

/// The routes, and for some texts also one of their indexes saved, then read and mapped.
macro_rules! with_files {
    ($name:literal, $structure:ident, $text:expr, $routes:expr) => {{
        let mut routes: Routes<$structure<S>> = $routes;
        if let Some((scratch, pick)) = place_for_file($text) {
            routes[pick % routes.len()].1.save(&scratch.path).unwrap();
            #[allow(unsafe_code)]
            // SAFETY: the folder is private, and nothing writes to the file again.
            let mapped = unsafe { $structure::map(&scratch.path) }.unwrap();
            routes.push((concat!($name, ": read"), $structure::open(&scratch.path).unwrap()));
            routes.push((concat!($name, ": mapped"), mapped));
        }
        routes
    }};
}

/// Where to save an index of a text, and a number that picks which. A file takes far longer than a
/// short text does, so only a sample of those get one.
fn place_for_file<S: Symbol>(text: &Text<S>) -> Option<(Scratch, usize)> {
    let documents: Vec<_> = text.documents().collect();
    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(documents) as usize;
    let (one_in, scratch): (_, fn() -> _) = match text.symbol_count() + text.document_count() {
        0..4 => (1, Scratch::in_memory),
        4..14 => (64, Scratch::in_memory),
        14..1000 => (4, Scratch::in_memory),
        _ => (1, Scratch::on_disk),
    };
    let has_files = cfg!(not(target_family = "wasm"));
    (has_files && hash.is_multiple_of(one_in)).then(|| (scratch(), hash / one_in))
}

fn looking_ahead<S: Symbol>(text: &Text<S>) -> SuffixAutomaton<S> {
    feed!(eager_online(), text, |online, document| online.extend_from_slice(document).unwrap())
}

/// The automaton of a text by each route.
pub fn automata<S: Symbol>(text: &Text<S>) -> Routes<SuffixAutomaton<S>> {
    let sorted = SuffixAutomaton::from_reversed(&SuffixArray::new(text.reversed()).unwrap());
    let mut routes = online_routes!("automaton", OnlineAutomaton, SuffixAutomaton, text);
    routes.extend([
        ("automaton: looking ahead", looking_ahead(text)),
        ("automaton: sorted suffixes, then online", sorted.clone().into_online().finish()),
        ("automaton: sorted suffixes", sorted),
        ("automaton: in sections", {
            let reversed = Cdawg::new(text.reversed()).unwrap();
            SuffixAutomaton::from_reversed_with(&reversed, &Monitor::in_sections()).unwrap()
        }),
        (
            "automaton: Weiner links",
            SuffixTree::new(text.reversed()).unwrap().to_reversed_automaton(),
        ),
    ]);
    with_files!("automaton", SuffixAutomaton, text, routes)
}

/// The CDAWG of a text by each route.
pub fn cdawgs<S: Symbol>(text: &Text<S>) -> Routes<Cdawg<S>> {
    let mut routes = online_routes!("cdawg", OnlineCdawg, Cdawg, text);
    routes.extend([
        (
            "cdawg: compressed",
            Cdawg::from_automaton_with(&looking_ahead(text), &Monitor::in_sections()).unwrap(),
        ),
        ("cdawg: in sections", {
            Cdawg::from_sorted_with(&SuffixArray::new(text).unwrap(), &Monitor::in_sections())
                .unwrap()
        }),
        ("cdawg: looking ahead", {
            let eager = endpos_cdawg::internal::eager_online();
            feed!(eager, text, |online, document| online.extend_from_slice(document).unwrap())
        }),
        ("cdawg: minimised", Cdawg::from(&SuffixTree::new(text).unwrap())),
    ]);
    with_files!("cdawg", Cdawg, text, routes)
}

/// The tree of a text by each route.
pub fn trees<S: Symbol>(text: &Text<S>) -> Routes<SuffixTree<S>> {
    let tree = SuffixTree::new(text).unwrap();
    let routes = vec![
        ("tree: suffix links", SuffixTree::from_reversed(&looking_ahead(&text.reversed()))),
        ("tree: there and back", SuffixTree::from_reversed(&tree.to_reversed_automaton())),
        ("tree: unfolded", SuffixTree::from(&Cdawg::from(&looking_ahead(text)))),
        ("tree: intervals", SuffixTree::from(&SuffixArray::new(text).unwrap())),
        (
            "tree: in sections",
            SuffixTree::from_sorted_with(&tree, &Monitor::in_sections()).unwrap(),
        ),
        ("tree: new", tree),
    ];
    with_files!("tree", SuffixTree, text, routes)
}

/// The array of a text by each route.
pub fn arrays<S: Symbol>(text: &Text<S>) -> Routes<SuffixArray<S>> {
    let tree = SuffixTree::from_reversed(&looking_ahead(&text.reversed()));
    let routes = vec![
        ("array: new", SuffixArray::new(text).unwrap()),
        ("array: from the tree", SuffixArray::extract(&tree)),
        ("array: from the cdawg", SuffixArray::extract(&Cdawg::new(text).unwrap())),
    ];
    with_files!("array", SuffixArray, text, routes)
}

/// The succinct automaton of a text by each route, with and without links. In sections, its blocks
/// are so small that a short text has many, and it counts bits without the processor's help.
pub fn succinct_automata<S: Symbol>(text: &Text<S>) -> Routes<SuccinctAutomaton<S>> {
    let with = |options: Options<'_>| SuccinctAutomaton::with_options(text, &options).unwrap();
    let reversed = SuffixTree::new(text.reversed()).unwrap();
    let routes = vec![
        ("succinct: new", SuccinctAutomaton::new(text).unwrap()),
        ("succinct: tiny blocks", with(Monitor::in_sections())),
        ("succinct: no links", with(Monitor::in_sections().links(false).sample_rate(4))),
        ("succinct: from the reversed tree", {
            SuccinctAutomaton::from_reversed_with(&reversed, &Options::new().sample_rate(1))
                .unwrap()
        }),
    ];
    with_files!("succinct", SuccinctAutomaton, text, routes)
}

/// An index of a text by each route to each structure.
pub fn indexes<S: Symbol>(text: &Text<S>) -> Routes<Index<S>> {
    fn any<S: Symbol>(
        routes: Routes<impl Into<Index<S>>>,
    ) -> impl Iterator<Item = (&'static str, Index<S>)> {
        routes.into_iter().map(|(route, index)| (route, index.into()))
    }
    any(automata(text))
        .chain(any(cdawgs(text)))
        .chain(any(trees(text)))
        .chain(any(arrays(text)))
        .chain(any(succinct_automata(text)))
        .collect()
}
