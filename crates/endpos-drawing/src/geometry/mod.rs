//! Turns a grid into pixels: each row and column is as large as what it holds.

mod clearance;

use std::collections::BTreeSet;
use std::ops::Range;

pub(crate) use clearance::is_clear;

use crate::diagram::Node;
use crate::film::Film;
use crate::grid::{Grid, Route};
use crate::heights::Heights;

/// The height of a line of text.
pub(crate) const LINE: usize = 17;
/// From a box's border to its text.
pub(crate) const PADDING: usize = 8;
/// The length of an arrow's head.
pub(crate) const HEAD: usize = 8;
/// Between two arrows at a box's side.
const PORT: usize = 9;

/// The width of text in the pictures' font, or a little more. Nothing before U+1100 is wide.
pub(crate) fn text_width(text: &str) -> usize {
    let columns: usize =
        text.chars().map(|c| if c < '\u{1100}' || "␣…–".contains(c) { 1 } else { 2 }).sum();
    (columns * 17).div_ceil(2)
}

pub(crate) fn text_height(node: &Node) -> usize {
    LINE * (node.lines.len() + node.positions.len())
}

/// A node's box.
pub(crate) struct Rect {
    pub(crate) x: Range<usize>,
    pub(crate) y: Range<usize>,
}

/// A curve across the gap between two columns, from one point to another. It is steepest at
/// `middle`.
pub(crate) struct Bend {
    pub(crate) from: (usize, usize),
    pub(crate) middle: usize,
    pub(crate) to: (usize, usize),
}

/// An arrow, from left to right: the bend into its track, and the bend out of it.
pub(crate) type Wire = [Bend; 2];

pub(crate) struct Geometry {
    pub(crate) boxes: Vec<Rect>,
    pub(crate) wires: Vec<Wire>,
    pub(crate) width: usize,
    pub(crate) height: usize,
}

/// The tracks of the arrows at one side of a box. They meet it in that order, so that they do not
/// cross, and one that is in the box's own row stays straight.
#[derive(Clone, Default)]
struct Ports(BTreeSet<usize>);

impl Ports {
    /// How far above and below its row's line the outermost arrows meet a box.
    fn extent(&self, row: usize) -> [usize; 2] {
        [self.0.range(..row).count() * PORT, self.0.range(row + 1..).count() * PORT]
    }

    /// The height at which a track's arrow meets a box whose row is at `y`.
    fn height(&self, row: usize, y: usize, track: usize) -> usize {
        if track < row {
            y - self.0.range(track..row).count() * PORT
        } else {
            y + self.0.range(row + 1..track + 1).count() * PORT
        }
    }
}

impl Geometry {
    pub(crate) fn new(film: &Film) -> Self {
        let grid = Grid::new(film);
        let routes: Vec<_> = (0..film.arrows.len()).map(|arrow| grid.route(film, arrow)).collect();
        let ends: Vec<_> = (0..routes.len()).map(|arrow| film.ends(arrow)).collect();
        let mut sides = vec![[Ports::default(), Ports::default()]; film.nodes.len()];
        for (route, &(left, right)) in routes.iter().zip(&ends) {
            sides[left][1].0.insert(route.track);
            sides[right][0].0.insert(route.track);
        }

        // How far each box reaches above and below its row's line.
        let reaches: Vec<[usize; 2]> = (0..film.nodes.len())
            .map(|node| {
                let text = film.nodes[node].0.iter().map(|((node, _), _)| text_height(node)).max();
                let [a, b] =
                    sides[node].each_ref().map(|ports| ports.extent(grid.places[node].row));
                [0, 1].map(|way| a[way].max(b[way]).max(text.unwrap_or(0) / 2) + PADDING)
            })
            .collect();
        let ports_at = |arrow: usize, lines: &[usize]| {
            let (Route { left, right, track }, ends) = (routes[arrow], ends[arrow]);
            [(&sides[ends.0][1], left.row), (&sides[ends.1][0], right.row)]
                .map(|(ports, row)| ports.height(row, lines[row], track))
        };
        let Heights { lines, tracks, total } =
            Heights::new(film, &grid, &routes, &reaches, ports_at);
        let ys: Vec<_> = (0..routes.len())
            .map(|arrow| {
                let [left, right] = ports_at(arrow, &lines);
                [[left, tracks[arrow]], [tracks[arrow], right]]
            })
            .collect();
        let gaps_of = |route: &Route| [route.left.column, route.right.column - 1];
        let mut gaps = vec![Gap::default(); grid.columns];
        for (route, ys) in routes.iter().zip(&ys) {
            gaps_of(route).into_iter().zip(ys).for_each(|(gap, &ys)| gaps[gap].0.push(ys));
        }
        let xs = columns(film, &grid, &routes, &gaps);

        let boxes = (grid.places.iter().zip(&reaches)).map(|(place, [above, below])| Rect {
            x: xs[place.column].clone(),
            y: lines[place.row] - above..lines[place.row] + below,
        });
        let wires = routes.iter().zip(&ys).map(|(route, ys)| {
            [0, 1].map(|end| {
                let gap = gaps_of(route)[end];
                gaps[gap].bend(xs[gap].end..xs[gap + 1].start, ys[end])
            })
        });
        let width = xs[xs.len() - 1].end;
        Self { boxes: boxes.collect(), wires: wires.collect(), width, height: total }
    }
}

/// The heights at which each bend enters and leaves the gap after a column.
#[derive(Clone, Default)]
struct Gap(Vec<[usize; 2]>);

impl Gap {
    /// How many bends that go the same way, past the same heights, turn before this one and after
    /// it. Side by side they would merge, so the one that is further ahead turns sooner.
    fn neighbours(&self, [from, to]: [usize; 2]) -> [usize; 2] {
        let rises = to < from;
        let beside = self.0.iter().filter(|&&[a, b]| {
            (b < a) == rises && a != b && a.min(b) < from.max(to) && from.min(to) < a.max(b)
        });
        let (above, below) = beside.fold((0, 0), |(above, below), &[a, _]| {
            (above + usize::from(a < from), below + usize::from(a > from))
        });
        if rises { [above, below] } else { [below, above] }
    }

    fn width(&self) -> usize {
        let room = |&ys: &[usize; 2]| {
            ys[0].abs_diff(ys[1]) / 5 + 7 * self.neighbours(ys).iter().sum::<usize>()
        };
        HEAD + 8 + self.0.iter().map(room).max().unwrap_or(0)
    }

    fn bend(&self, x: Range<usize>, ys: [usize; 2]) -> Bend {
        let [sooner, later] = self.neighbours(ys);
        let middle = x.start + HEAD + (x.len() - 2 * HEAD) * (sooner + 1) / (sooner + later + 2);
        Bend { from: (x.start, ys[0]), middle, to: (x.end, ys[1]) }
    }
}

/// Where each column lies.
fn columns(film: &Film, grid: &Grid, routes: &[Route], gaps: &[Gap]) -> Vec<Range<usize>> {
    let mut widths = vec![0; grid.columns];
    let mut widen = |column: usize, width: usize| widths[column] = width.max(widths[column]);
    for (place, runs) in grid.places.iter().zip(&film.nodes) {
        for line in
            runs.0.iter().flat_map(|((node, _), _)| node.lines.iter().chain(&node.positions))
        {
            widen(place.column, text_width(line).max(LINE) + 2 * PADDING);
        }
    }
    for (route, (arrow, _)) in routes.iter().zip(&film.arrows) {
        widen(route.left.column + 1, arrow.label.as_ref().map_or(0, |text| text_width(text) + 4));
    }

    let mut x = 0;
    let columns = widths.iter().zip(gaps).map(|(width, gap)| {
        let column = x..x + width;
        x = column.end + gap.width();
        column
    });
    columns.collect()
}
