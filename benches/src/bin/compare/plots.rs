//! Draws the results as SVG. Both axes are logarithmic.

use std::ops::Range;

use anyhow::Result;
use endpos_benches::rounds::{Samples, Spread};
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::contenders::*;

const FONT: (&str, u32) = ("sans-serif", 15);
const GREY: RGBColor = RGBColor(100, 100, 100);

/// Okabe and Ito's colours, which readers with any kind of colour blindness can tell apart.
fn colour(name: &str) -> RGBColor {
    match name {
        ONLINE => RGBColor(86, 180, 233),
        AUTOMATON => RGBColor(0, 114, 178),
        CDAWG => RGBColor(213, 94, 0),
        TREE => RGBColor(0, 158, 115),
        ARRAY => RGBColor(204, 121, 167),
        SUCCINCT | NO_LINKS => RGBColor(190, 125, 0),
        DYNAMIC => BLACK,
        _ => GREY,
    }
}

/// A place across, and the samples up, which are drawn as their median and a bar for their range.
type Point = (f64, Spread);

pub(crate) fn point(across: &Samples, up: &Samples) -> Option<Point> {
    across.median().zip(up.spread())
}

pub(crate) struct Panel {
    pub(crate) title: String,
    pub(crate) axes: [&'static str; 2],
    /// Each contender's points, which are joined by a line.
    pub(crate) series: Vec<(&'static str, Vec<Point>)>,
}

/// The picture has a white ground of its own, so that it reads the same on a dark page.
pub(crate) fn draw(panels: Vec<Panel>) -> Result<String> {
    let rows = panels.len().div_ceil(2);
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (1040, 420 * rows as u32)).into_drawing_area();
        page.fill(&WHITE)?;
        let areas = page.split_evenly((rows, 2));
        areas.iter().zip(panels).try_for_each(|(area, panel)| panel.draw(area))?;
        page.present()?;
    }
    Ok(svg)
}

impl Panel {
    fn draw(mut self, area: &DrawingArea<SVGBackend<'_>, Shift>) -> Result<()> {
        self.series.retain(|(_, points)| !points.is_empty());
        if self.series.is_empty() {
            return Ok(());
        }
        let points = || self.series.iter().flat_map(|(_, points)| points);
        let xs = span(points().map(|point| point.0));
        let ys = span(points().flat_map(|(_, up)| [up.least, up.greatest]));
        // Labels stand to the right of their points, so they get a fifth of the width.
        let xs = xs.start..xs.end * (xs.end / xs.start).powf(0.25);
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT.0, 20))
            .margin(10)
            .margin_right(20)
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

        let middle = |&(across, up): &Point| (across, up.median);
        let mut labels = Vec::new();
        for (name, points) in &self.series {
            let colour = colour(name);
            chart
                .draw_series(LineSeries::new(points.iter().map(middle), colour.stroke_width(2)))?;
            for point @ &(across, up) in points {
                let bar = [(across, up.least), (across, up.greatest)];
                chart.draw_series(LineSeries::new(bar, colour.stroke_width(1)))?;
                // A ring leaves a dot in the same place visible.
                let dot = match is_ours(name) {
                    true => Circle::new(middle(point), 4, colour.filled()),
                    false => Circle::new(middle(point), 5, colour.stroke_width(2)),
                };
                chart.draw_series([dot])?;
            }
            labels.push((*name, chart.backend_coord(&middle(&points[points.len() - 1]))));
        }

        // Each label takes the nearest place by its last point that no point or label is in.
        let (left, top) = area.get_base_pixel();
        let leftmost = chart.plotting_area().get_pixel_range().0.start;
        let mut taken: Vec<_> = labels.iter().map(|&(_, (x, y))| (x - 6..x + 6, y)).collect();
        labels.sort_by_key(|&(_, (x, _))| -x);
        for (name, (x, y)) in labels {
            let label = if name == NO_LINKS { "no links" } else { short(name) };
            let width = label.chars().map(|c| if c.is_uppercase() { 10 } else { 7 }).sum::<i32>();
            let lines = (0..).flat_map(|shift| [y + shift, y - shift]);
            let mut places = lines.flat_map(|line| [(x + 9, line), (x - 7 - width, line)]);
            let is_free = |&(start, line): &(i32, i32)| {
                let is_apart = |(other, at): &(Range<i32>, i32)| {
                    (line - at).abs() >= 13 || other.end <= start || start + width <= other.start
                };
                start > leftmost && taken.iter().all(is_apart)
            };
            let (start, line) = places.find(is_free).expect("the lines have no end");
            let style = FONT.into_font().color(&colour(name));
            area.draw_text(label, &style, (start - left, line - top - 5))?;
            taken.push((start..start + width, line));
        }
        let (width, _) = area.dim_in_pixel();
        let key = "● endpos    ○ others";
        area.draw_text(key, &FONT.into_font().color(&GREY), (width as i32 - 150, 44))?;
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
    let all = (-1..10).flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)));
    all.filter(|tick| range.contains(tick)).collect()
}

fn tick_name(&value: &f64) -> String {
    match value {
        ..1.0 => format!("{value:.1}"),
        ..1e3 => format!("{value:.0}"),
        ..1e6 => format!("{:.0}k", value / 1e3),
        _ => format!("{:.0}M", value / 1e6),
    }
}
