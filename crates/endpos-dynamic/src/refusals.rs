//! The errors with which a change or an argument is refused.

use endpos_core::internal::error::Fault;
use endpos_core::{Error, ErrorKind};

/// Checks a number of `what` against a type's own limit.
#[inline]
pub(crate) fn check_limit(size: usize, what: &str, limit: usize) -> Result<(), Error> {
    if size > limit { Err(past_limit(size, what, limit)) } else { Ok(()) }
}

#[cold]
fn past_limit(size: usize, what: &str, limit: usize) -> Error {
    let reason = format!("that makes {size} {what}, past the limit of {limit}");
    Fault::refused(ErrorKind::TooLarge, reason)
}

pub(crate) fn unknown_document() -> Error {
    let reason = "no such document: it has been removed, or its id is from another automaton";
    Fault::refused(ErrorKind::UnknownDocument, reason)
}

/// `state` is what the request would have to be.
pub(crate) fn unknown_request(state: &str) -> Error {
    Fault::refused(ErrorKind::UnknownDocument, format!("that request is not {state}"))
}

pub(crate) fn empty_word() -> Error {
    Fault::refused(ErrorKind::EmptyWord, "a dictionary cannot hold the empty word")
}
