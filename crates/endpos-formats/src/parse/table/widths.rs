//! How much memory the rows of a Parquet page take once they are decoded.
//!
//! A footer tells only the mean of a row group. That says little of a dataset that is sorted by
//! length, or of a long string that a dictionary repeats.

use parquet::basic::{Encoding, Type as PhysicalType};
use parquet::column::page::Page;
use parquet::schema::types::ColumnDescPtr;

/// Measures the pages of one column chunk, in their order.
pub(super) struct Widths {
    column: ColumnDescPtr,
    longest_entry: u64,
}

impl Widths {
    pub(super) fn of(column: ColumnDescPtr) -> Self {
        Self { column, longest_entry: 0 }
    }

    /// The bytes of the page's mean row. Each string from a dictionary counts as its longest.
    pub(super) fn row_bytes(&mut self, page: &Page) -> u64 {
        let values = u64::from(page.num_values());
        let has_strings = self.column.physical_type() == PhysicalType::BYTE_ARRAY;
        let rows = match page {
            Page::DictionaryPage { .. } => {
                if has_strings {
                    self.longest_entry = entries(page).map(<[u8]>::len).max().unwrap_or(0) as u64;
                }
                return 0;
            }
            Page::DataPageV2 { num_rows, .. } => u64::from(*num_rows),
            Page::DataPage { buf, rep_level_encoding: Encoding::RLE, .. }
                if self.column.max_rep_level() > 0 =>
            {
                row_starts(buf, self.column.max_rep_level().ilog2() + 1, values).unwrap_or(values)
            }
            Page::DataPage { .. } => values,
        };
        let bytes = match page.encoding() {
            _ if !has_strings => {
                values * u64::from(self.column.type_length().max(8).unsigned_abs())
            }
            Encoding::RLE_DICTIONARY | Encoding::PLAIN_DICTIONARY => values * self.longest_entry,
            _ => page.buffer().len() as u64,
        };
        bytes / rows.max(1)
    }
}

/// The strings of a dictionary page, each of which follows its length.
pub(super) fn entries(page: &Page) -> impl Iterator<Item = &[u8]> {
    let mut rest = &page.buffer()[..];
    (0..page.num_values()).map_while(move |_| {
        let (len, after) = rest.split_first_chunk()?;
        let entry;
        (entry, rest) = after.split_at_checked(u32::from_le_bytes(*len) as usize)?;
        Some(entry)
    })
}

/// How many rows start in a page of lists of the first version, whose header does not say. A row
/// starts at each repetition level of 0. The levels come first, after their length: in runs of one
/// level, and in groups of eight that have `bits` each.
fn row_starts(page: &[u8], bits: u32, mut levels_left: u64) -> Option<u64> {
    let bits = u64::from(bits);
    let mut rest = page.get(size_of::<u32>()..)?;
    let mut rows = 0;
    while levels_left > 0 {
        let header_len = 1 + rest.iter().take(5).position(|&byte| byte < 0x80)?;
        let header = rest.split_off(..header_len)?.iter();
        let header = header.rfold(0, |high, &byte| high << 7 | u64::from(byte & 0x7F));
        let is_packed = header & 1 == 1;
        let count = levels_left.min(if is_packed { 8 * (header >> 1) } else { header >> 1 });
        let len = if is_packed { count * bits } else { bits }.div_ceil(8);
        let bytes = rest.split_off(..len as usize)?;
        let is_clear = |bit: u64| bytes[bit as usize / 8] >> (bit % 8) & 1 == 0;
        let is_zero = |&level: &u64| (level * bits..(level + 1) * bits).all(is_clear);
        rows += match is_packed {
            true => (0..count).filter(is_zero).count() as u64,
            false => count * u64::from(is_zero(&0)),
        };
        levels_left -= count;
    }
    Some(rows)
}
