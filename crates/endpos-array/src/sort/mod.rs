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

/// The generalised suffix array: every slot, in the order of its suffix. A suffix stops at the end
/// of its document, and equal suffixes are in the order of their documents.
///
/// # Errors
///
/// If the work is cancelled.
pub fn sort<S: Symbol>(text: Scanner<'_, S>, monitor: Monitor<'_>) -> Result<Table<u32>, Error> {
    let tape = text.tape;
    let len = text.slots.len();
    monitor.report("sorting", 0, len)?;
    #[cfg(feature = "sais")]
    if let Some(sorted) = libsais::sort_in_place(text) {
        return Ok(sorted);
    }

    // Each document gets a terminator of its own: its number, which is below the code of every
    // symbol. No comparison can then run past the end of a document, and the terminators break
    // ties. If `a` and `b` have the codes 0 and 1, the documents `ab` and `b` become 2 3 0 3 1.
    let alphabet = Alphabet::of(tape.slots());
    let documents = tape.document_count();
    let mut codes = Table::new();
    codes.reserve(len);
    for document in 0..documents {
        let symbols = tape.document(document).iter();
        symbols.for_each(|&symbol| codes.push(narrow(documents + alphabet.code(symbol))));
        codes.push(narrow(document));
    }
    Ok(sort_codes(&mut codes, documents + alphabet.size()))
}
