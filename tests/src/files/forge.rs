//! A second reading of the container, from its description in `docs/index-files.md`.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

fn entry(table: usize) -> usize {
    40 + 32 * table
}

fn table_count(file: &[u8]) -> Option<usize> {
    let count = u32::from_le_bytes(*file.get(20..)?.first_chunk()?) as usize;
    (count < file.len() && entry(count) + 8 <= file.len()).then_some(count)
}

/// Each table's name and place, as far as they are within the file.
pub fn tables(file: &[u8]) -> Vec<(String, Range<usize>)> {
    let count = table_count(file).unwrap_or(0);
    let mut end = entry(count) + 8;
    let table = |table| {
        let (name, rest) = file[entry(table)..].split_at(16);
        let len = usize::try_from(u64::from_le_bytes(*rest.first_chunk()?)).ok()?;
        let start = end.next_multiple_of(64);
        end = start.checked_add(len).filter(|&end| end <= file.len())?;
        Some((String::from_utf8_lossy(name).trim_end_matches('\0').to_owned(), start..end))
    };
    (0..count).map_while(table).collect()
}

/// Makes a changed file's checksums right again.
pub fn reseal(file: &mut [u8]) {
    for (table, (_, place)) in tables(file).into_iter().enumerate() {
        let blocks = file[place].chunks(1 << 20);
        let hashes: Vec<_> = blocks.flat_map(|block| xxh3_64(block).to_le_bytes()).collect();
        file[entry(table) + 24..][..8].copy_from_slice(&xxh3_64(&hashes).to_le_bytes());
    }
    if let Some(count) = table_count(file) {
        let (fields, rest) = file.split_at_mut(entry(count));
        rest[..8].copy_from_slice(&xxh3_64(fields).to_le_bytes());
    }
}

/// A copy of a file in which one table has other bytes, of any length, under right checksums.
pub fn with_table(file: &[u8], name: &str, bytes: &[u8]) -> Vec<u8> {
    let tables = tables(file);
    assert!(tables.iter().any(|(found, _)| found == name), "no table `{name}`");
    let mut copy = file[..entry(tables.len()) + 8].to_vec();
    for (table, (found, place)) in tables.into_iter().enumerate() {
        let bytes = if found == name { bytes } else { &file[place] };
        copy[entry(table) + 16..][..8].copy_from_slice(&(bytes.len() as u64).to_le_bytes());
        copy.resize(copy.len().next_multiple_of(64), 0);
        copy.extend_from_slice(bytes);
    }
    reseal(&mut copy);
    copy
}
