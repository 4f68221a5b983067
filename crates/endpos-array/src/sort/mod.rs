//! Sorts the suffixes of a tape.

#[cfg(any(test, not(feature = "sais")))]
mod induced;
#[cfg(feature = "sais")]
mod libsais;

use endpos_core::internal::progress::Monitor;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, narrow};

#[cfg(not(feature = "sais"))]
use self::induced::sort_codes;
#[cfg(feature = "sais")]
use self::libsais::sort_codes;
use crate::alphabet::Alphabet;
use crate::scanner::Scanner;

/// Every slot, by its suffix and then by its document.
pub(crate) fn sort<S: Symbol>(
    text: Scanner<'_, S>,
    monitor: Monitor<'_>,
) -> Result<Table<u32>, Error> {
    let (tape, len) = (text.tape, text.slots.len());
    monitor.report("sorting", 0, len)?;
    #[cfg(feature = "sais")]
    if let Some(sorted) = libsais::sort_in_place(text) {
        return Ok(sorted);
    }

    // In general, each document's end becomes a code of its own, below those of the symbols.
    let (alphabet, documents) = (Alphabet::of(tape.slots()), tape.document_count());
    let mut codes = Table::new();
    codes.reserve(len);
    for document in 0..documents {
        let symbols = tape.document(document).iter();
        symbols.for_each(|&symbol| codes.push(narrow(documents + alphabet.code(symbol))));
        codes.push(narrow(document));
    }
    Ok(sort_codes(&mut codes, documents + alphabet.size()))
}
