//! What the tests share: brute force, texts to try, every way to build an index, and the known
//! answers.

pub mod brute;
pub mod check;
pub mod known;
pub mod routes;
pub mod texts;
