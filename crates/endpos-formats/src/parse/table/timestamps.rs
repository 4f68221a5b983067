//! Parquet's old `INT96` timestamps, which the library writes only in 64 bits.
//!
//! They hold a day and its nanoseconds. In 64 bits, nanoseconds reach only from 1677 to 2262, and
//! Spark's users write 9999-12-31 for "never". The library lets such a time wrap around, so the
//! values are read beforehand to find a unit that holds them all.

use arrow_schema::TimeUnit;
use parquet::column::page::PageReader;
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::{Int96, Int96Type};
use parquet::errors::Result;
use parquet::schema::types::ColumnDescPtr;

/// The Julian day of 1970-01-01.
const EPOCH: i128 = 2_440_588;
const NANOSECONDS_A_DAY: i128 = 86_400_000_000_000;

/// The units that hold all values so far exactly.
pub(super) struct Units {
    has_microseconds: bool,
    has_nanoseconds: bool,
}

impl Units {
    pub(super) fn all() -> Self {
        Self { has_microseconds: true, has_nanoseconds: true }
    }

    /// Takes in the values of one column chunk.
    pub(super) fn narrow(
        &mut self,
        column: ColumnDescPtr,
        pages: Box<dyn PageReader>,
    ) -> Result<()> {
        const ROWS: usize = 1024;
        let mut reader = ColumnReaderImpl::<Int96Type>::new(column, pages);
        loop {
            let mut times = Vec::new();
            let (_, _, levels) = reader.read_records(
                ROWS,
                Some(&mut Vec::new()),
                Some(&mut Vec::new()),
                &mut times,
            )?;
            if levels == 0 {
                return Ok(());
            }
            for time in times.iter().map(nanoseconds) {
                self.has_microseconds &= time % 1000 == 0 && i64::try_from(time / 1000).is_ok();
                self.has_nanoseconds &= i64::try_from(time).is_ok();
            }
        }
    }

    /// Microseconds come first. They are Spark's own unit, so all files of its dataset agree.
    pub(super) fn best(&self) -> Option<TimeUnit> {
        let microseconds = self.has_microseconds.then_some(TimeUnit::Microsecond);
        microseconds.or(self.has_nanoseconds.then_some(TimeUnit::Nanosecond))
    }
}

/// The nanoseconds since 1970.
fn nanoseconds(time: &Int96) -> i128 {
    let words = time.data();
    let of_day = (u64::from(words[1]) << 32 | u64::from(words[0])).cast_signed();
    (i128::from(words[2].cast_signed()) - EPOCH) * NANOSECONDS_A_DAY + i128::from(of_day)
}
