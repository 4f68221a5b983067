//! Checks the large rows of `known-answers.tsv`, on the corpora that `benches/corpora.sh` makes.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use endpos_formats::{AnyText, Input, Reader};
use endpos_tests::known;

fn main() -> Result<()> {
    let folder = std::env::args_os().nth(1).map_or("target/corpora".into(), PathBuf::from);
    for row in known::rows().filter(|row| row.literal().is_none()) {
        let corpus = Reader::new().read([Input::file(folder.join(row.input))])?;
        let measured = match corpus.text() {
            AnyText::U8(text) => known::measure(text),
            AnyText::U16(text) => known::measure(text),
            AnyText::U32(text) => known::measure(text),
            AnyText::Char(text) => known::measure(text),
        };
        let (input, expected) = (row.input, row.expected);
        ensure!(measured == expected, "{input}: expected {expected:?}, but got {measured:?}");
        println!("{input}: all {} columns agree", measured.len());
    }
    Ok(())
}
