//! The method of every benchmark: contenders take turns, a ratio is taken within a round, and a
//! figure is the median of the rounds with its range.

use std::ops::Div;

/// The order in which `count` contenders run in a round.
///
/// Odd rounds run backwards, so that a drift in the machine's speed favours each of two contenders
/// in turn. After every two rounds another one starts. Neighbours stay neighbours, so list those
/// that are compared side by side.
pub fn turns(round: usize, count: usize) -> Vec<usize> {
    let mut order: Vec<_> = (0..count).map(|turn| (turn + round / 2) % count).collect();
    if round % 2 == 1 {
        order.reverse();
    }
    order
}

/// One quantity in each round, where it was measured.
#[derive(Clone, Debug, Default)]
pub struct Samples(Vec<Option<f64>>);

/// What is published of some samples.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Spread {
    pub least: f64,
    pub median: f64,
    pub greatest: f64,
}

impl Samples {
    /// Nothing if no round has a value.
    pub fn spread(&self) -> Option<Spread> {
        let mut values: Vec<_> = self.0.iter().flatten().copied().collect();
        values.sort_by(f64::total_cmp);
        let last = values.len().checked_sub(1)?;
        let median = values[last / 2].midpoint(values[last.div_ceil(2)]);
        Some(Spread { least: values[0], median, greatest: values[last] })
    }

    /// The middle value, or the mean of the two in the middle.
    pub fn median(&self) -> Option<f64> {
        self.spread().map(|spread| spread.median)
    }

    /// Of several ways to do one thing, the faster by its median. No round is chosen over another.
    pub fn with_least_median(ways: impl IntoIterator<Item = Self>) -> Self {
        let median = |way: &Self| way.median().unwrap_or(f64::INFINITY);
        ways.into_iter().min_by(|a, b| median(a).total_cmp(&median(b))).unwrap_or_default()
    }

    /// Changes each round's value.
    #[must_use]
    pub fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        self.0.iter().map(|value| value.map(&change)).collect()
    }
}

impl FromIterator<Option<f64>> for Samples {
    fn from_iter<I: IntoIterator<Item = Option<f64>>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

/// The ratio within each round that has both values.
impl Div for Samples {
    type Output = Self;

    fn div(self, below: Self) -> Self {
        self.0.into_iter().zip(below.0).map(|(above, below)| Some(above? / below?)).collect()
    }
}
