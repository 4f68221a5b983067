//! A dot plot of exact matches: the reference along x, and the queries along y.
//!
//! Matches are never kept. Each adds its bases to the cells of a `Raster` that it crosses, so
//! the memory and the file's size depend on the pixels alone.

mod axis;
mod raster;
mod svg;
mod ticks;

use std::ops::Range;

use axis::Axis;
use endpos_core::Position;
use raster::Raster;

/// The width and the height of the plotted area, in pixels.
const SIDE: usize = 800;

/// An axis has at most so many cells. It fills more than half of them, so one for each pixel at
/// least.
const CELLS: usize = 2 * SIDE;

/// Equal stretches of the reference and of one strand of the latest query.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    /// Where it starts in the reference.
    pub reference: Position,
    /// Where it starts in the query, or in its reverse complement.
    pub start: usize,
    /// Its length.
    pub len: usize,
    /// Whether it is in the reverse complement.
    pub is_reverse: bool,
}

/// A plot to which queries and their matches are added in turn.
#[derive(Clone)]
pub struct Plot {
    reference: Axis,
    /// Where each record of the reference starts on its axis, and then where the last ends.
    reference_bounds: Vec<u64>,
    queries: Axis,
    /// Where the latest query lies on its axis.
    query: Range<u64>,
    /// The forward strand's, and the reverse strand's.
    rasters: [Raster; 2],
}

impl Plot {
    /// An empty plot, for a reference whose records have these names and lengths.
    pub fn new(records: &mut dyn Iterator<Item = (Option<&str>, usize)>) -> Self {
        let mut reference = Axis::new();
        let mut reference_bounds = vec![0];
        for (name, len) in records {
            reference.push(name, len as u64);
            reference_bounds.push(reference.len());
        }
        let rasters = [Raster::new(), Raster::new()];
        Self { reference, reference_bounds, queries: Axis::new(), query: 0..0, rasters }
    }

    /// Puts a query above those so far.
    pub fn start_query(&mut self, name: Option<&str>, len: usize) {
        let start = self.queries.len();
        let old_cell = self.queries.cell();
        self.queries.push(name, len as u64);
        self.query = start..self.queries.len();
        let growth = self.queries.cell() / old_cell;
        if growth > 1.0 {
            self.rasters.iter_mut().for_each(|raster| raster.merge_rows(growth as usize));
        }
    }

    /// Draws a match of the latest query.
    ///
    /// # Panics
    ///
    /// If it lies outside that query, or outside its record of the reference.
    pub fn add(&mut self, found: Match) {
        let len = found.len as u64;
        let fits = |offset: usize, room: u64| (offset as u64).saturating_add(len) <= room;
        let Position { document, offset } = found.reference;
        let record_start = match self.reference_bounds.get(document..) {
            Some(&[start, end, ..]) if fits(offset, end - start) => start,
            _ => panic!("a match lies outside the plot's reference"),
        };
        let query_len = self.query.end - self.query.start;
        assert!(fits(found.start, query_len), "a match lies outside the plot's latest query");

        let left = record_start + offset as u64;
        // The reverse complement starts at the query's end, so its matches slope down.
        let start = found.start as u64;
        let ys = match found.is_reverse {
            false => [self.query.start + start, self.query.start + start + len],
            true => [self.query.end - start, self.query.end - start - len],
        };
        let columns = [left, left + len].map(|x| self.reference.pixel(x as f64));
        let rows = ys.map(|y| y as f64 / self.queries.cell());
        self.rasters[usize::from(found.is_reverse)].add(columns, rows, found.len);
    }

    /// The bytes that it holds, but for some names. Queries and matches do not add to them.
    pub fn bytes(&self) -> usize {
        2 * Raster::BYTES + size_of_val(&self.reference_bounds[..])
    }

    /// The plot so far, as an SVG file.
    pub fn to_svg(&self) -> String {
        svg::file(self)
    }
}

#[cfg(test)]
mod tests;
