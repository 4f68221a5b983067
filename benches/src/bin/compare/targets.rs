//! Judges results against the project's targets, for the page that lists them all.

use endpos_benches::rounds::Samples;

use crate::contenders::short;
use crate::page::Part;
use crate::results::Results;
use crate::table::{code, render, with_unit};

#[derive(Clone, Copy)]
pub(crate) enum Bound {
    /// Of a ratio.
    AtLeast(f64),
    AtMost(f64),
    /// At most so much of a unit.
    Within(f64, &'static str),
}

impl Bound {
    /// Of bytes a symbol.
    pub(crate) fn bytes(most: f64) -> Self {
        Self::Within(most, " B")
    }

    /// The cells of the target and of the value, which is bold if its median misses.
    fn judge(self, samples: &Samples) -> [String; 2] {
        let (sign, limit, unit) = match self {
            Self::AtLeast(least) => ('≥', least, "×"),
            Self::AtMost(most) => ('≤', most, "×"),
            Self::Within(most, unit) => ('≤', most, unit),
        };
        let holds = |median| if sign == '≥' { median >= limit } else { median <= limit };
        let value = match samples.median().map(holds) {
            Some(true) => with_unit(samples, unit),
            Some(false) => format!("**{} missed**", with_unit(samples, unit)),
            None => "**not measured**".to_owned(),
        };
        [format!("{sign} {limit}{unit}"), value]
    }
}

/// The rows of one section.
#[derive(Default)]
pub(crate) struct Targets {
    rows: Vec<Vec<String>>,
    last: String,
}

impl Targets {
    /// A row for each of some texts.
    pub(crate) fn add(
        &mut self,
        what: &str,
        bound: Bound,
        texts: &[&str],
        value: impl Fn(&str) -> Samples,
    ) {
        for text in texts {
            let is_new = std::mem::replace(&mut self.last, what.to_owned()) != what;
            let [target, value] = bound.judge(&value(text));
            self.rows.push(vec![if is_new { what } else { "" }.into(), code(text), target, value]);
        }
    }

    /// The same for a cost beside another contender's, in the contests that are named after the texts.
    /// A least ratio is one of speeds, and a greatest one of costs.
    pub(crate) fn compare(
        &mut self,
        results: &Results,
        [own, column, other]: [&str; 3],
        bound: Bound,
        texts: &[&str],
    ) {
        let (relation, above, below) = match bound {
            Bound::AtLeast(_) => ("speed over", other, own),
            _ => ("over", own, other),
        };
        let name = column.trim_end_matches(" of few");
        let what = format!("{} {name}: {relation} that of {other}", short(own));
        self.add(&what, bound, texts, |text| results.of(text).ratio(above, below, column));
    }

    /// `contest` is one whose rounds the ratios are from.
    pub(crate) fn part(self, marker: &'static str, results: &Results, contest: &str) -> Part {
        let met = self.rows.iter().filter(|row| !row[3].starts_with("**")).count();
        let lead = format!("Met: {met} of {}. {}", self.rows.len(), results.of(contest).caption());
        let table = render(2, ["", "Text", "Target", "Measured"], self.rows);
        Part::new("benchmarks/targets.md", marker, lead + &table)
    }
}

#[test]
fn a_miss_is_marked() {
    let samples = Samples::from_iter([2.5, 3.5, 2.99].map(Some));
    assert_eq!(Bound::AtLeast(3.0).judge(&samples), ["≥ 3×", "**2.99× (2.50–3.50) missed**"]);
    assert_eq!(Bound::AtMost(3.0).judge(&samples)[1], "2.99× (2.50–3.50)");
    assert_eq!(Bound::bytes(2.9).judge(&samples)[1], "**2.99 B (2.50–3.50) missed**");
    assert_eq!(Bound::AtMost(3.0).judge(&Samples::default())[1], "**not measured**");
}
