//! The one mechanism for progress, cancellation and memory budgets.
//!
//! A caller says what it wants in [`Options`]. The work obeys them through a [`Monitor`], and where
//! threads share one phase of it, through the [`SharedPhase`] that the monitor gives them.

mod monitor;
mod options;
mod shared_phase;

pub use monitor::Monitor;
pub use options::{Options, Progress, Verification};
pub use shared_phase::SharedPhase;
