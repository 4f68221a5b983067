//! The novelty curve: the share of the queries' n-grams that the text lacks, against n.

use super::figures::{grouped, percent};
use super::{Ngrams, Page};

const WIDTH: f64 = 440.0;
const HEIGHT: f64 = 230.0;
// The plot's edges. The axes' labels lie outside them.
const LEFT: f64 = 66.0;
const RIGHT: f64 = 420.0;
const TOP: f64 = 22.0;
const BOTTOM: f64 = 184.0;

/// The curve and its caption, or a sentence if there is none.
pub(super) fn figure(page: &Page) -> String {
    let points: Vec<_> = page.novelty.iter().filter(|point| point.total > 0).collect();
    let Some(last) = points.last() else {
        return "<p class=\"note\">There is no curve, since the queries have no text.</p>".into();
    };
    // Most of the rise is at short lengths, so n has a logarithmic scale.
    let greatest = last.n.max(2);
    let x = |n: usize| LEFT + (RIGHT - LEFT) * (n as f64).ln() / (greatest as f64).ln();
    let y = |share: f64| BOTTOM - (BOTTOM - TOP) * share;

    let mut shapes = Vec::new();
    for level in [0, 25, 50, 75, 100] {
        let y = y(f64::from(level) / 100.0);
        shapes.push(format!(r#"<path class="grid" d="M{LEFT} {y}H{RIGHT}"/>"#));
        shapes.push(label("end", LEFT - 6.0, y + 4.0, &format!("{level}%")));
    }
    for n in ticks(greatest) {
        shapes.push(format!(r#"<path class="grid" d="M{:.1} {TOP}V{BOTTOM}"/>"#, x(n)));
        shapes.push(label("middle", x(n), BOTTOM + 17.0, &grouped(n as u64)));
    }
    let across = format!("n, the length in {}s (log scale)", page.unit);
    shapes.push(label("middle", LEFT.midpoint(RIGHT), HEIGHT - 7.0, &across));
    let upwards = label("middle", -TOP.midpoint(BOTTOM), 14.0, "novel n-grams");
    shapes.push(format!(r#"<g transform="rotate(-90)">{upwards}</g>"#));

    let at_window = points.iter().find(|point| point.n == page.min_len);
    if let Some(point) = at_window {
        shapes.push(format!(r#"<path class="window" d="M{:.1} {TOP}V{BOTTOM}"/>"#, x(point.n)));
        shapes.push(label("middle", x(point.n).min(WIDTH - 30.0), TOP - 8.0, "window"));
    }
    let place = |point: &Ngrams| (x(point.n), y(point.novel as f64 / point.total as f64));
    let line = points.iter().map(|point| place(point)).map(|(x, y)| format!("{x:.1},{y:.1}"));
    shapes.push(format!(r#"<polyline points="{}"/>"#, Vec::from_iter(line).join(" ")));
    for point in &points {
        let (x, y) = place(point);
        let title = format!("<title>{}</title>", sentence(point));
        shapes.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5">{title}</circle>"#));
    }

    let finding = sentence(at_window.unwrap_or(last));
    format!(
        "<svg viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" aria-label=\"The novelty curve\">\n\
         {}\n</svg>\n<p class=\"note\">An n-gram of a query is novel if the corpus lacks it. \
         {finding}</p>",
        shapes.join("\n")
    )
}

fn label(anchor: &str, x: f64, y: f64, text: &str) -> String {
    format!(r#"<text text-anchor="{anchor}" x="{x:.1}" y="{y:.1}">{text}</text>"#)
}

fn sentence(&Ngrams { n, novel, total }: &Ngrams) -> String {
    let share = percent(novel, total);
    let n = grouped(n as u64);
    format!("At n&nbsp;=&nbsp;{n}, {share} are novel: {} of {}.", grouped(novel), grouped(total))
}

/// Round lengths up to `greatest`: 1, 2, 5, 10 and so on, or only the powers of ten where the labels
/// of those would touch.
fn ticks(greatest: usize) -> impl Iterator<Item = usize> {
    let steps: &[usize] = if greatest < 1000 { &[1, 2, 5] } else { &[1] };
    let powers = std::iter::successors(Some(1_usize), |power| power.checked_mul(10));
    let lengths = powers.flat_map(move |power| steps.iter().map(move |step| step * power));
    lengths.take_while(move |&n| n <= greatest)
}
