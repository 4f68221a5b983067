//! Notes and remedies on standard error, in the terms of the command line.

use std::io::{self, Write};

use endpos_formats::Note;
use endpos_formats::internal::{advice, advised_note, budget_for_window};

use crate::output::without_controls;

pub(crate) fn note(message: &str) {
    let _ = writeln!(io::stderr(), "endpos: note: {}", without_controls(message));
}

/// Prints a reader's notes, unless `quiet`.
pub(crate) fn tell(notes: &[Note], quiet: bool) {
    notes.iter().filter(|_| !quiet).for_each(|told| note(&advised(told)));
}

pub(crate) fn advised(note: &Note) -> String {
    advised_note(note, flag)
}

/// An error's message, and the options that would help if it is a reader's.
pub(crate) fn with_remedy(error: &anyhow::Error) -> String {
    let cause = error.downcast_ref().or_else(|| match error.downcast_ref() {
        Some(endpos_app::Error::Input(cause)) => Some(cause),
        _ => None,
    });
    let remedy = cause.map(|cause| window_remedy(cause, 1).unwrap_or_else(|| advice(cause, flag)));
    format!("{error:#}{}", remedy.unwrap_or_default())
}

/// The budget that will do, if a decompressor's window is the cause. The reader gets one of so many
/// `shares` of it.
pub(crate) fn window_remedy(error: &endpos_formats::Error, shares: u64) -> Option<String> {
    let mebibytes = budget_for_window(error)?.saturating_mul(shares).div_ceil(1 << 20);
    let size = match mebibytes.is_multiple_of(1024) {
        true => format!("{}G", mebibytes / 1024),
        false => format!("{mebibytes}M"),
    };
    Some(format!("; --max-memory {size} will do, or unpack it into a pipe"))
}

fn flag(option: &str, value: Option<&str>) -> String {
    let flag = format!("--{} {}", option.replace('_', "-"), value.unwrap_or_default());
    flag.trim_end().to_owned()
}
