//! Iterators that end with their first error.

use crate::Error;

/// The items that `next` gives. An error is the last, since the work may be half done by then.
pub(crate) fn until_error<T>(
    mut next: impl FnMut() -> Result<Option<T>, Error>,
) -> impl Iterator<Item = Result<T, Error>> {
    let mut has_failed = false;
    std::iter::from_fn(move || {
        let item = (!has_failed).then(&mut next)?.transpose()?;
        has_failed = item.is_err();
        Some(item)
    })
}
