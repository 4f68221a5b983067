//! How many matched bases of one strand lie in each cell of the plot.

use super::{CELLS, SIDE};

/// A column is a pixel. The height of a row is not known until the last query has come, so rows
/// start thin and are merged as the queries grow.
#[derive(Clone)]
pub(super) struct Raster {
    /// Row after row, from the bottom.
    bases: Vec<f32>,
    pub(super) matches: u64,
}

impl Raster {
    pub(super) const BYTES: usize = CELLS * SIDE * size_of::<f32>();

    pub(super) fn new() -> Self {
        Self { bases: vec![0.0; CELLS * SIDE], matches: 0 }
    }

    /// Spreads a match's bases along the line between two points.
    pub(super) fn add(&mut self, [left, right]: [f64; 2], [first, last]: [f64; 2], len: usize) {
        self.matches += 1;
        let width = right - left;
        let rise = last - first;
        // No step is longer than a cell, so the line has no holes.
        let steps = width.max(rise.abs()).ceil().max(1.0);
        for step in 0..steps as usize {
            let along = (step as f64 + 0.5) / steps;
            let column = ((left + along * width) as usize).min(SIDE - 1);
            let row = ((first + along * rise) as usize).min(CELLS - 1);
            self.bases[row * SIDE + column] += (len as f64 / steps) as f32;
        }
    }

    /// Makes one row of every `factor`.
    pub(super) fn merge_rows(&mut self, factor: usize) {
        if self.matches == 0 {
            return;
        }
        // A row moves down, onto one that has moved already.
        for row in 1..CELLS {
            let (below, rest) = self.bases.split_at_mut(row * SIDE);
            add_row(&mut below[row / factor * SIDE..], &rest[..SIDE]);
            rest[..SIDE].fill(0.0);
        }
    }

    /// The bases in each pixel, in rows from the bottom, if a row here is so many pixels high.
    pub(super) fn pixels(&self, row_height: f64) -> Vec<f32> {
        let mut pixels = vec![0.0; SIDE * SIDE];
        for (row, bases) in self.bases.chunks(SIDE).enumerate() {
            let y = (((row as f64 + 0.5) * row_height) as usize).min(SIDE - 1);
            add_row(&mut pixels[y * SIDE..], bases);
        }
        pixels
    }
}

fn add_row(sums: &mut [f32], row: &[f32]) {
    sums.iter_mut().zip(row).for_each(|(sum, bases)| *sum += bases);
}
