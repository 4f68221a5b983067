//! What the Python package needs beyond the public API. It is outside the compatibility promise:
//! any release may change it.

mod divide;
mod watch;

pub use divide::{Division, Portion, divide, read_portion};
pub(crate) use watch::Watch;
pub use watch::{input_bytes, watched};
