//! Draws the results as SVG. Both axes are logarithmic.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::contenders::{CONTENDERS, LIBSAIS, ONLINE, STRUCTURES};
use crate::plan::{MAIN, SIZES};
use crate::results::{Measured, Results};

const FONT: (&str, u32) = ("sans-serif", 15);
const GREY: RGBColor = RGBColor(100, 100, 100);
/// Okabe and Ito's colours, which readers with any kind of colour blindness can tell apart.
const COLOURS: [RGBColor; 5] = [
    RGBColor(86, 180, 233),
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
];

/// A contender's points, which are joined by a line.
type Series = (&'static str, Vec<(f64, f64)>);

struct Panel {
    title: String,
    axes: [&'static str; 2],
    series: Vec<Series>,
}

pub(crate) fn draw(results: &Results, folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    for (file, column, axis) in [
        ("build.svg", "build", "build, ns a symbol"),
        ("count.svg", "count", "count, ns a pattern"),
    ] {
        let panel = |(name, measured): (&str, &Measured)| {
            let point = |name| Some((measured.cost(name, "peak")?, measured.cost(name, column)?));
            let series = CONTENDERS.iter().filter_map(|c| Some((c.name, vec![point(c.name)?])));
            Panel {
                title: name.to_owned(),
                axes: ["peak, bytes a symbol", axis],
                series: series.collect(),
            }
        };
        save(&folder.join(file), results.of(&MAIN).into_iter().map(panel).collect())?;
    }
    let by_size = |(column, axis): (&str, &'static str)| {
        let line = |name| {
            let point = |(_, m): (_, &Measured)| Some((m.symbols as f64, m.cost(name, column)?));
            (name, results.of(&SIZES).into_iter().filter_map(point).collect())
        };
        let series = STRUCTURES.into_iter().chain([LIBSAIS]).map(line).collect();
        Panel { title: column.to_owned(), axes: ["symbols of English", axis], series }
    };
    let panels = [("build", "ns a symbol"), ("count", "ns a pattern")].map(by_size);
    save(&folder.join("size.svg"), panels.into())
}

fn save(path: &Path, panels: Vec<Panel>) -> Result<()> {
    let rows = panels.len().div_ceil(2);
    let page = SVGBackend::new(path, (1040, 400 * rows as u32)).into_drawing_area();
    page.fill(&WHITE)?;
    page.split_evenly((rows, 2))
        .iter()
        .zip(panels)
        .try_for_each(|(area, panel)| panel.draw(area))?;
    Ok(page.present()?)
}

impl Panel {
    fn draw(mut self, area: &DrawingArea<SVGBackend<'_>, Shift>) -> Result<()> {
        self.series.retain(|(_, points)| !points.is_empty());
        let points = || self.series.iter().flat_map(|(_, points)| points);
        let (xs, ys) = (span(points().map(|point| point.0)), span(points().map(|point| point.1)));
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT.0, 20))
            .margin(10)
            .margin_right(128)
            .x_label_area_size(42)
            .y_label_area_size(62)
            .build_cartesian_2d(
                xs.clone().log_scale().with_key_points(ticks(xs)),
                ys.clone().log_scale().with_key_points(ticks(ys)),
            )?;
        chart
            .configure_mesh()
            .bold_line_style(RGBColor(230, 230, 230))
            .light_line_style(TRANSPARENT)
            .label_style(FONT)
            .x_label_formatter(&tick_name)
            .y_label_formatter(&tick_name)
            .x_desc(self.axes[0])
            .y_desc(self.axes[1])
            .draw()?;

        // Each label goes beside its last point, and below the labels that are in its way.
        let last = |points: &[(f64, f64)]| points[points.len() - 1];
        self.series.sort_by(|a, b| last(&b.1).1.total_cmp(&last(&a.1).1));
        let mut taken: Vec<(Range<i32>, i32)> = Vec::new();
        for (name, points) in &self.series {
            let own = [ONLINE].iter().chain(&STRUCTURES).position(|own| own == name);
            let colour =
                own.map_or(if name.starts_with("endpos") { BLACK } else { GREY }, |i| COLOURS[i]);
            chart.draw_series(LineSeries::new(points.iter().copied(), colour.stroke_width(2)))?;
            chart
                .draw_series(points.iter().map(|&point| Circle::new(point, 4, colour.filled())))?;

            let ((x, y), (left, top)) = (chart.backend_coord(&last(points)), area.get_base_pixel());
            let (across, mut line) = (x..x + 12 + 6 * name.len() as i32, y);
            let is_free = |line: i32, (other, at): &(Range<i32>, i32)| {
                (line - at).abs() >= 12 || other.end <= across.start || across.end <= other.start
            };
            while !taken.iter().all(|label| is_free(line, label)) {
                line += 1;
            }
            let style = FONT.into_font().color(&colour);
            area.draw_text(name, &style, (x - left + 8, line - top - 5))?;
            taken.push((across, line));
        }
        Ok(())
    }
}

/// A little more than the values take.
fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (least, most) = values.fold((f64::INFINITY, 0f64), |(a, b), v| (a.min(v), b.max(v)));
    least / 1.3..most * 1.3
}

/// Round numbers in a range: 1, 2 and 5 times a power of ten, or in a wide one just the powers.
fn ticks(range: Range<f64>) -> Vec<f64> {
    let steps: &[f64] = if range.end / range.start > 1000.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
    let all = (0..10).flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)));
    all.filter(|tick| range.contains(tick)).collect()
}

fn tick_name(&value: &f64) -> String {
    match value {
        ..1e4 => format!("{value:.0}"),
        ..1e6 => format!("{:.0}k", value / 1e3),
        _ => format!("{:.0}M", value / 1e6),
    }
}
