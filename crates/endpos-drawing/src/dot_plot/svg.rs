//! Writes the plot. The origin is the lower left corner of the plotted area, so y is negative in it.

use std::f64::consts::FRAC_1_SQRT_2;

use super::axis::{Axis, Record};
use super::ticks::Ticks;
use super::{Plot, SIDE};
use crate::geometry::text_width;
use crate::overlap::figures::{counted, grouped};
use crate::spelling::Markup;

const STYLE: &str = include_str!("plot.css");
const STRANDS: [&str; 2] = ["forward", "reverse"];

/// The room for the ticks and the axes' titles, for the legend, and around everything else.
const LEFT: usize = 76;
const BOTTOM: usize = 60;
const LEGEND: usize = 40;
const MARGIN: usize = 20;
/// The height of a line of names.
const LINE: f64 = 14.0;
/// A longer name loses its middle.
const NAME_CHARS: usize = 32;
/// A pixel is pale if it has under this share of the bases that a match right across it gives.
const PALE_BELOW: f32 = 0.1;

pub(super) fn file(plot: &Plot) -> String {
    let above = names_above(&plot.reference);
    let beside = names_beside(&plot.queries);
    let width = LEFT + SIDE + above.right.max(beside.right) + MARGIN;
    let origin = LEGEND + above.top + SIDE;
    let height = origin + BOTTOM;
    let legend = legend(plot);
    let parts = [dots(plot), boundaries(plot), scales(plot), above.elements, beside.elements];
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img">
<title>Dot plot of exact matches</title>
<style>
{STYLE}</style>
<rect width="{width}" height="{height}" fill="#fff"/>
<g transform="translate({LEFT} {MARGIN})">
{legend}</g>
<g transform="translate({LEFT} {origin})">
{}</g>
</svg>
"##,
        parts.concat()
    )
}

/// A strand without matches may not have been searched, so nothing is said of it.
fn legend(plot: &Plot) -> String {
    let strands = STRANDS.iter().zip(["M0 6l12 -12", "M0 -6l12 12"]).zip(&plot.rasters);
    let mut legend = String::new();
    for (place, ((strand, slope), raster)) in strands.filter(|(_, own)| own.matches > 0).enumerate()
    {
        let matches = if raster.matches == 1 { "match" } else { "matches" };
        legend += &format!(
            "<g transform=\"translate({})\"><path class=\"key {strand}\" d=\"{slope}\"/><text x=\"20\" y=\"5\">{} {strand} {matches}</text></g>\n",
            place * 260,
            grouped(raster.matches),
        );
    }
    if legend.is_empty() {
        return "<text y=\"5\">No matches</text>\n".into();
    }
    legend + &format!("<text class=\"note\" x=\"{SIDE}\" y=\"5\">Pale: few bases match</text>\n")
}

fn boundaries(plot: &Plot) -> String {
    let upright = plot.reference.boundaries().into_iter().map(|x| format!("M{x:.1} 0v-{SIDE}"));
    let level = plot.queries.boundaries().into_iter().map(|y| format!("M0 -{y:.1}h{SIDE}"));
    format!("<path class=\"boundaries\" d=\"{}\"/>\n", upright.chain(level).collect::<String>())
}

/// Chance matches of 20 bases would hide a conserved stretch if both filled their pixels alike. So
/// pixels with few bases are pale, and lie beneath the others.
fn dots(plot: &Plot) -> String {
    let row_height = plot.queries.pixel(plot.queries.cell());
    let strands = plot.rasters.each_ref().map(|raster| raster.pixels(row_height));
    let across = plot.reference.bases_in_pixel().min(plot.queries.bases_in_pixel()) as f32;
    // Where no pixel is that full, as with short reads, the fullest sets the scale.
    let fullest = strands.iter().flatten().copied().fold(0.0, f32::max);
    let least_solid = PALE_BELOW * across.min(fullest);

    let mut paths = String::new();
    for (shade, is_solid) in [("pale", false), ("solid", true)] {
        for (strand, pixels) in STRANDS.iter().zip(&strands) {
            let runs = runs(pixels, |bases| bases > 0.0 && (bases >= least_solid) == is_solid);
            paths += &format!("<path class=\"{shade} {strand}\" d=\"{runs}\"/>\n");
        }
    }
    // A pixel is then at its middle, with y upwards.
    format!("<g transform=\"matrix(1 0 0 -1 0.5 -0.5)\">\n{paths}</g>\n")
}

/// A stroke from the first to the last pixel of each run in a row. Square caps give one of no
/// length its dot.
fn runs(pixels: &[f32], is_drawn: impl Fn(f32) -> bool) -> String {
    let mut path = String::new();
    for (y, row) in pixels.chunks(SIDE).enumerate() {
        let mut x = 0;
        for run in row.chunk_by(|&a, &b| is_drawn(a) == is_drawn(b)) {
            if is_drawn(run[0]) {
                path += &format!("M{x} {y}h{}", run.len() - 1);
            }
            x += run.len();
        }
    }
    path
}

/// The frame, with ticks and a title below it and on its left.
fn scales(plot: &Plot) -> String {
    let title = |side: &str, axis: &Axis, ticks: &Ticks| {
        format!("{side} ({}), {}", ticks.unit, counted(axis.record_count(), "record"))
    };
    let middle = SIDE / 2;
    let mut lines = format!("M0 0h{SIDE}v-{SIDE}H0z");
    let mut texts = String::new();

    let ticks = Ticks::new(plot.reference.len());
    for (bases, number) in &ticks.marks {
        let x = plot.reference.pixel(*bases as f64);
        lines += &format!("M{x:.1} 0v5");
        texts += &format!("<text class=\"x\" x=\"{x:.1}\" y=\"20\">{number}</text>\n");
    }
    let below = title("Reference", &plot.reference, &ticks);
    texts += &format!("<text class=\"title\" x=\"{middle}\" y=\"44\">{below}</text>\n");

    let ticks = Ticks::new(plot.queries.len());
    for (bases, number) in &ticks.marks {
        let y = plot.queries.pixel(*bases as f64);
        lines += &format!("M0 -{y:.1}h-5");
        texts += &format!("<text class=\"y\" x=\"-9\" y=\"{:.1}\">{number}</text>\n", 4.5 - y);
    }
    let left = title("Query", &plot.queries, &ticks);
    texts += &format!(
        "<text class=\"title\" transform=\"rotate(-90)\" x=\"{middle}\" y=\"-48\">{left}</text>\n"
    );
    format!("<path class=\"frame\" d=\"{lines}\"/>\n{texts}")
}

/// Records' names, and how far they reach past the plotted area.
struct Names {
    elements: String,
    top: usize,
    right: usize,
}

/// The names are level if each fits over its record, and else they slant.
fn names_above(axis: &Axis) -> Names {
    let labels = axis.labels(LINE / FRAC_1_SQRT_2);
    let is_level = labels.iter().all(|(_, record)| name_width(record) + LINE <= axis.width(record));
    let mut names = Names { elements: String::new(), top: 2 * LINE as usize, right: 0 };
    for (x, record) in labels {
        let turn = if is_level { "" } else { " rotate(-45)" };
        let anchor = if is_level { "middle" } else { "start" };
        let place = format!("translate({x:.1} -{}){turn}", SIDE + 8);
        names.elements += &name(record, &place, anchor);
        if !is_level {
            let reach = name_width(record) * FRAC_1_SQRT_2;
            names.top = names.top.max((reach + LINE) as usize);
            names.right = names.right.max(((x + reach) as usize).saturating_sub(SIDE));
        }
    }
    names
}

fn names_beside(axis: &Axis) -> Names {
    let mut names = Names { elements: String::new(), top: 0, right: 0 };
    for (y, record) in axis.labels(LINE) {
        let place = format!("translate({} {:.1})", SIDE + 8, 4.0 - y);
        names.elements += &name(record, &place, "start");
        names.right = names.right.max(name_width(record) as usize);
    }
    names
}

/// A browser shows the `title` of a shortened name when it is pointed at.
fn name(record: &Record, place: &str, anchor: &str) -> String {
    format!(
        "<g transform=\"{place}\"><title>{}</title><text class=\"name\" text-anchor=\"{anchor}\">{}</text></g>\n",
        Markup(&visible(&record.name)),
        Markup(&shortened(record)),
    )
}

/// Names are in the other pictures' font, at 12 pixels for their 14.
fn name_width(record: &Record) -> f64 {
    text_width(&shortened(record)) as f64 * 12.0 / 14.0
}

/// Names often differ only at one end, so both are kept.
fn shortened(record: &Record) -> String {
    let mut chars: Vec<_> = visible(&record.name).chars().collect();
    if chars.len() > NAME_CHARS {
        chars.splice(NAME_CHARS / 2 - 1..chars.len() - NAME_CHARS / 2, ['…']);
    }
    chars.into_iter().collect()
}

/// XML has no way to write most control characters, so what has no shape becomes an escape.
fn visible(name: &str) -> String {
    let spell = |c: char| match c {
        '"' | '\'' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    name.chars().map(spell).collect()
}
