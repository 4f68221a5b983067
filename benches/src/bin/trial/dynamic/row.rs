//! The costs of one operation.

use std::time::Duration;

use endpos_benches::report::Report;
use endpos_dynamic::MemoryUsage;
use endpos_dynamic::internal::AutomatonSteps;

/// What some number of operations cost together. It records what each one cost.
pub(crate) struct Row {
    operations: usize,
    time: Duration,
    steps: Option<[u64; 2]>,
    bytes: Option<usize>,
}

impl Row {
    pub(crate) fn new(operations: usize, time: Duration) -> Self {
        Self { operations, time, steps: None, bytes: None }
    }

    /// The operations built an automaton from nothing.
    pub(crate) fn built(self, steps: AutomatonSteps, memory: MemoryUsage) -> Self {
        Self { steps: Some([steps.transitions, steps.tour]), bytes: Some(memory.total()), ..self }
    }

    /// The operations changed an automaton.
    pub(crate) fn changed(self, before: AutomatonSteps, after: AutomatonSteps) -> Self {
        let steps = [after.transitions - before.transitions, after.tour - before.tour];
        Self { steps: Some(steps), ..self }
    }

    pub(crate) fn record(self, report: &mut Report, operation: &str) {
        let totals = [
            ("ns", Some(self.time.as_nanos() as u64)),
            ("transitions", self.steps.map(|[transitions, _]| transitions)),
            ("tour", self.steps.map(|[_, tour]| tour)),
            ("bytes", self.bytes.map(|bytes| bytes as u64)),
        ];
        for (unit, total) in totals {
            if let Some(total) = total {
                report.cost(format!("{unit}: {operation}"), total as f64 / self.operations as f64);
            }
        }
    }
}
