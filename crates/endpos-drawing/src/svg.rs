//! Writes graphs and tables as SVG.

use std::ops::Range;

use crate::diagram::{Arrow, Node};
use crate::film::{Film, Look, Role, Runs};
use crate::geometry::{Bend, Geometry, HEAD, LINE, PADDING, Rect, Wire, text_height, text_width};
use crate::spelling::Markup;
use crate::table::Cell;

pub(crate) const STYLE: &str = include_str!("picture.css");
const MARGIN: usize = 16;

/// SVG elements, and the room that they take.
pub(crate) struct Canvas {
    elements: String,
    pub(crate) width: usize,
    height: usize,
}

impl Canvas {
    /// A whole file, under a title and a key.
    pub(crate) fn file(&self, title: &str, key: &str) -> String {
        let top = MARGIN + 2 * LINE + 10;
        // The key's font is narrower than the others.
        let width = self.width.max(text_width(title)).max(text_width(key) * 4 / 5) + 2 * MARGIN;
        let height = top + self.height + MARGIN;
        let (title, key) = (Markup(title), Markup(key));
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img">
<title>{title}</title>
<style>
{STYLE}</style>
<rect width="{width}" height="{height}" fill="#fff"/>
<text class="title" x="{MARGIN}" y="{}">{title}</text>
<text class="key" x="{MARGIN}" y="{}">{key}</text>
<g transform="translate({MARGIN} {top})">
{}</g>
</svg>
"##,
            MARGIN + 10,
            MARGIN + 12 + LINE,
            self.elements,
        )
    }

    /// An element for a page that has the [`STYLE`].
    pub(crate) fn inline(&self, id: &str) -> String {
        let (width, height) = (self.width + 2 * MARGIN, self.height + MARGIN);
        format!(
            "<svg id=\"{id}\" viewBox=\"-{MARGIN} -{} {width} {height}\" style=\"--width:{width}px\">\n{}</svg>",
            MARGIN / 2,
            self.elements,
        )
    }
}

/// One frame of a film. Or else all of them, with each element marked with those that show it.
pub(crate) fn graph(film: &Film, only: Option<usize>) -> Canvas {
    let Geometry { boxes, wires, width, height } = Geometry::new(film);
    let mut lines = String::new();
    let mut labels = String::new();
    let mut nodes = String::new();
    for ((arrow, runs), wire) in film.arrows.iter().zip(&wires) {
        for (look, frames) in shown(runs, only) {
            let kind = if arrow.label.is_some() { "edge" } else { "suffix-link" };
            let look = match look {
                Look::Plain => "",
                Look::Lit => " lit",
                Look::Gone => " gone",
            };
            let ends = format!("data-ends=\"{} {}\"{frames}", arrow.from, arrow.to);
            lines += &format!("<g class=\"{kind}{look}\" {ends}>{}</g>\n", line(arrow, wire));
            if let Some(text) = &arrow.label {
                labels += &format!("<g class=\"label{look}\" {ends}>{}</g>\n", label(text, wire));
            }
        }
    }
    for (index, (runs, rect)) in film.nodes.iter().zip(&boxes).enumerate() {
        for ((node, role), frames) in shown(runs, only) {
            let class = role.map_or("node".into(), |role| format!("node {}", role.name()));
            let inside = face(node, *role, rect);
            nodes += &format!("<g class=\"{class}\" data-node=\"{index}\"{frames}>{inside}</g>\n");
        }
    }
    Canvas { elements: lines + &labels + &nodes, width, height }
}

/// The looks to write, each with the attribute that says when it is shown.
fn shown<T>(runs: &Runs<T>, only: Option<usize>) -> impl Iterator<Item = (&T, String)> {
    runs.0.iter().filter_map(move |(look, Range { start, end })| match only {
        Some(frame) => (*start..*end).contains(&frame).then(|| (look, String::new())),
        None => Some((look, format!(" data-steps=\"{start} {end}\""))),
    })
}

fn line(arrow: &Arrow, [enter, leave]: &Wire) -> String {
    // The line stops where the head starts. An edge points right, and a link left.
    let (mut start, mut end) = (enter.from, leave.to);
    let ((x, y), base) = if arrow.label.is_some() {
        end.0 -= HEAD;
        (leave.to, end.0)
    } else {
        start.0 += HEAD;
        (enter.from, start.0)
    };
    let curve = |Bend { from, middle, .. }: &Bend, (x, y): (usize, usize)| {
        format!("C{middle} {} {middle} {y} {x} {y}", from.1)
    };
    let enter = curve(enter, enter.to);
    let track = leave.from.0;
    let leave = curve(leave, end);
    format!(
        "<path d=\"M{} {}{enter}H{track}{leave}\"/><polygon points=\"{x},{y} {base},{} {base},{}\"/>",
        start.0,
        start.1,
        y - HEAD / 2,
        y + HEAD / 2,
    )
}

fn label(text: &str, [enter, _]: &Wire) -> String {
    let ((x, y), width) = (enter.to, text_width(text) + 4);
    format!(
        "<rect x=\"{x}\" y=\"{}\" width=\"{width}\" height=\"{LINE}\"/><text x=\"{}\" y=\"{}\">{}</text>",
        y - LINE / 2,
        x + width / 2,
        y + 5,
        Markup(text),
    )
}

/// A node's strings are aligned on the right, since each is a suffix of the one above it.
fn face(node: &Node, role: Option<Role>, Rect { x, y }: &Rect) -> String {
    let border = |class: &str, inset: usize| {
        let [width, height] = [x, y].map(|side| side.len() - 2 * inset);
        let x = x.start + inset;
        let y = y.start + inset;
        let radius = 8 - inset;
        format!(
            "<rect{class} x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"{radius}\"/>"
        )
    };
    let name = if node.string.is_empty() { "the empty string" } else { &node.string };
    let mut face = format!("<title>{}</title>{}", Markup(name), border("", 0));
    if node.is_accepting {
        face += &border(" class=\"accepting\"", 3);
    }

    let centre = x.start.midpoint(x.end);
    let right = centre + node.lines.iter().map(|line| text_width(line)).max().unwrap_or(0) / 2;
    let top = y.start + (y.len() - text_height(node)) / 2;
    let strings = node.lines.iter().map(|line| ("", right, line));
    let notes = node.positions.iter().map(|line| (" class=\"note\"", centre, line));
    for (number, (class, x, line)) in strings.chain(notes).enumerate() {
        let y = top + number * LINE + 13;
        face += &format!("<text{class} x=\"{x}\" y=\"{y}\">{}</text>", Markup(line));
    }
    if let Some(role) = role {
        let (x, y) = (centre, y.start - 5);
        face += &format!("<text class=\"tag\" x=\"{x}\" y=\"{y}\">{}</text>", role.name());
    }
    face
}

/// A table, whose first row holds the headings.
pub(crate) fn table(rows: &[Vec<Cell>]) -> Canvas {
    const ROW: usize = LINE + PADDING;
    let mut lefts = vec![0];
    for column in 0..rows[0].len() {
        let cells =
            rows.iter().map(|row| text_width(&row[column].bold) + text_width(&row[column].plain));
        lefts.push(lefts[column] + cells.max().unwrap_or(0) + 3 * PADDING);
    }
    let (width, height) = (lefts[lefts.len() - 1], rows.len() * ROW);

    let mut elements = String::new();
    for (number, row) in rows.iter().enumerate() {
        let class = if number == 0 { "row heading" } else { "row" };
        let y = number * ROW;
        elements +=
            &format!("<g class=\"{class}\"><rect y=\"{y}\" width=\"{width}\" height=\"{ROW}\"/>");
        for (cell @ Cell { bold, plain, .. }, edges) in row.iter().zip(lefts.windows(2)) {
            let bold = if bold.is_empty() {
                String::new()
            } else {
                format!("<tspan>{}</tspan>", Markup(bold))
            };
            let text = cell.join(&bold, &Markup(plain).to_string());
            let (x, anchor) = match cell.is_right_aligned {
                true => (edges[1] - 2 * PADDING, " text-anchor=\"end\""),
                false => (edges[0] + PADDING, ""),
            };
            elements += &format!("<text x=\"{x}\" y=\"{}\"{anchor}>{text}</text>", y + LINE);
        }
        elements += "</g>\n";
    }
    Canvas { elements, width, height }
}
