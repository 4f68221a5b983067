//! What the runner, the trials and the peers' program share. `docs/benchmarks.md` gives the method.

pub mod call;
pub mod clock;
pub mod corpus;
pub mod report;
pub mod rounds;
pub mod trial;
pub mod workload;
