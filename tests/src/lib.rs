//! What the tests share: brute force, texts to try, every way to build an index, and the known
//! answers.

pub mod brute;
pub mod check;
pub mod files;
pub mod known;
#[cfg(doctest)]
mod pages;
pub mod routes;
#[cfg(not(target_family = "wasm"))]
mod seeded;
pub mod texts;
