//! What the tests share: brute force, texts to try, every way to build an index, and the known
//! answers.

pub mod brute;
pub mod check;
pub mod files;
pub mod known;
pub mod routes;
pub mod texts;

/// The README's examples run as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
