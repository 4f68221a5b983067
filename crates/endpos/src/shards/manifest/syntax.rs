//! A manifest as text. `docs/shards.md` in the repository specifies it.

use endpos_core::internal::error::Fault;
use xxhash_rust::xxh3::xxh3_64;

use super::{Entry, Manifest};
use crate::{Error, ErrorKind, SymbolType};

const LABEL: &str = "endpos shards ";
const VERSION: u64 = 1;
/// What a new folder's manifest says until its shards are all there.
const UNFINISHED: &str = "unfinished\n";

/// The text of a manifest, or for `None` that of an unfinished folder.
pub(super) fn spell(manifest: Option<&Manifest>) -> String {
    let mut text = format!("{LABEL}{VERSION}\n");
    match manifest {
        Some(Manifest { symbol_type, entries }) => {
            text += &format!("symbols {symbol_type}\n");
            for Entry { file, checksum } in entries {
                text += &format!("shard {checksum:016x} {file}\n");
            }
        }
        None => text += UNFINISHED,
    }
    let last = last_line(&text);
    text + &last
}

fn last_line(before: &str) -> String {
    format!("end {:016x}\n", xxh3_64(before.as_bytes()))
}

/// Gives `None` for the manifest of an unfinished folder.
pub(super) fn parse(bytes: &[u8]) -> Result<Option<Manifest>, Error> {
    let broken = || Fault::damaged("the manifest is cut short or changed");
    let text = str::from_utf8(bytes).map_err(|_| broken())?;
    let (version, rest) =
        text.strip_prefix(LABEL).and_then(|rest| rest.split_once('\n')).ok_or_else(broken)?;
    if version.parse().is_ok_and(|version: u64| version > VERSION) {
        let reason = format!(
            "the manifest has version {version}, but this release reads up to {VERSION}; use a newer endpos"
        );
        return Err(Fault::refused(ErrorKind::Unsupported, reason));
    }
    let (body, last) = rest.split_at(rest.rfind("\nend ").ok_or_else(broken)? + 1);
    if last != last_line(&text[..text.len() - last.len()]) {
        return Err(broken());
    }
    if body == UNFINISHED {
        return Ok(None);
    }
    parse_body(body).map(Some).ok_or_else(broken)
}

fn parse_body(body: &str) -> Option<Manifest> {
    let mut lines = body.lines();
    let symbol_type = SymbolType::from_name(lines.next()?.strip_prefix("symbols ")?)?;
    let entry = |line: &str| {
        let (checksum, file) = line.strip_prefix("shard ")?.split_once(' ')?;
        Some(Entry { file: file.to_owned(), checksum: u64::from_str_radix(checksum, 16).ok()? })
    };
    Some(Manifest { symbol_type, entries: lines.map(entry).collect::<Option<_>>()? })
}
