//! Round numbers along an axis.

/// An axis has at most so many steps between ticks.
const STEPS: u64 = 10;

/// The ticks of an axis of some length.
pub(super) struct Ticks {
    pub(super) unit: &'static str,
    /// Each one's place in bases, and that number in the unit.
    pub(super) marks: Vec<(u64, String)>,
}

impl Ticks {
    pub(super) fn new(len: u64) -> Self {
        let (unit, bases_in_unit) = match len {
            ..1_000 => ("bases", 1e0),
            1_000..1_000_000 => ("kb", 1e3),
            1_000_000..1_000_000_000 => ("Mb", 1e6),
            _ => ("Gb", 1e9),
        };
        let mut round = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        let step = round.find(|&step| len.div_ceil(step) <= STEPS).expect("steps grow without end");
        let decimals = usize::from((step as f64) < bases_in_unit);
        let mark = |bases: u64| (bases, format!("{:.decimals$}", bases as f64 / bases_in_unit));
        Self { unit, marks: (0..=len / step).map(|number| mark(number * step)).collect() }
    }
}
