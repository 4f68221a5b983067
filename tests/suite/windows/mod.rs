//! Indexes of one document that changes at its ends, against a plain list of its symbols.

mod bidirectional;
mod model;
mod sliding_cdawg;
mod sliding_tree;

use endpos_dynamic::{
    BidirectionalOccurrences, BidirectionalTree, SlidingCdawg, SlidingTree, WindowOccurrences,
};

const _: () = {
    const fn shareable<T: Send + Sync + Clone + std::fmt::Debug>() {}
    shareable::<(SlidingTree<char>, SlidingCdawg<char>, BidirectionalTree<char>)>();
    shareable::<(WindowOccurrences<'_>, BidirectionalOccurrences<'_>)>();
};
