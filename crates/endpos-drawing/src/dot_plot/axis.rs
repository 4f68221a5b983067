//! Records end to end, and which of their names and boundaries there is room for.

use std::cmp::Reverse;

use super::{CELLS, SIDE};

/// A name is kept up to so many characters.
const NAME_LEN: usize = 200;
/// A record that is narrower, in pixels, gets no boundaries. They would only make the plot grey.
const NARROWEST: f64 = 6.0;

#[derive(Clone)]
pub(super) struct Record {
    pub(super) name: String,
    start: u64,
    len: u64,
}

#[derive(Clone)]
pub(super) struct Axis {
    len: u64,
    record_count: u64,
    /// The bases in a cell: the least power of two with which [`CELLS`] of them hold the axis.
    cell: f64,
    /// The longest of the records that start in each cell, in order. The others are narrower than
    /// a pixel, so any number of records take bounded memory.
    records: Vec<Record>,
}

impl Axis {
    pub(super) fn new() -> Self {
        let cell = 1.0 / CELLS.next_power_of_two() as f64;
        Self { len: 0, record_count: 0, cell, records: Vec::new() }
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn record_count(&self) -> u64 {
        self.record_count
    }

    pub(super) fn cell(&self) -> f64 {
        self.cell
    }

    /// Adds a record, which goes by its number if it has no name.
    pub(super) fn push(&mut self, name: Option<&str>, len: u64) {
        let name = match name.filter(|name| !name.is_empty()) {
            Some(name) => name.chars().take(NAME_LEN).collect(),
            None => self.record_count.to_string(),
        };
        let record = Record { name, start: self.len, len };
        self.record_count += 1;
        self.len += len;
        while self.len as f64 > self.cell * CELLS as f64 {
            self.cell *= 2.0;
            std::mem::take(&mut self.records).into_iter().for_each(|record| self.keep(record));
        }
        if len > 0 {
            self.keep(record);
        }
    }

    fn keep(&mut self, record: Record) {
        let cell_of = |record: &Record| (record.start as f64 / self.cell) as usize;
        match self.records.last_mut() {
            Some(last) if cell_of(last) == cell_of(&record) => {
                if record.len > last.len {
                    *last = record;
                }
            }
            _ => self.records.push(record),
        }
    }

    pub(super) fn bases_in_pixel(&self) -> f64 {
        self.len.max(1) as f64 / SIDE as f64
    }

    /// So many bases as a distance in pixels.
    pub(super) fn pixel(&self, bases: f64) -> f64 {
        bases / self.bases_in_pixel()
    }

    pub(super) fn width(&self, record: &Record) -> f64 {
        self.pixel(record.len as f64)
    }

    /// Where the records that are wide enough start and end, but for the axis's own ends.
    pub(super) fn boundaries(&self) -> Vec<f64> {
        let wide = self.records.iter().filter(|record| self.width(record) >= NARROWEST);
        let mut ends: Vec<_> = wide.flat_map(|own| [own.start, own.start + own.len]).collect();
        ends.dedup();
        ends.retain(|&end| end != 0 && end != self.len);
        ends.into_iter().map(|end| self.pixel(end as f64)).collect()
    }

    /// The records to name, each with the pixel of its middle. Those are `gap` apart at least, and
    /// a longer record has the first claim.
    pub(super) fn labels(&self, gap: f64) -> Vec<(f64, &Record)> {
        let mut longest_first: Vec<_> = self.records.iter().collect();
        longest_first.sort_by_key(|record| Reverse(record.len));
        let mut labels: Vec<(f64, &Record)> = Vec::new();
        for record in longest_first {
            let middle = self.pixel(record.start as f64) + self.width(record) / 2.0;
            if labels.iter().all(|(other, _)| (other - middle).abs() >= gap) {
                labels.push((middle, record));
            }
        }
        labels.sort_by_key(|(_, record)| record.start);
        labels
    }
}
