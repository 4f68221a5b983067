//! What the tests and benchmarks need and users do not. It is outside the compatibility promise:
//! any release may change it.

pub use crate::steps::AutomatonSteps;
pub use crate::windows::Steps;
