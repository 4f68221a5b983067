//! The texts to measure on.

use anyhow::{Context, Result, bail};
use endpos::prelude::*;
pub use endpos_formats::AnyText;
use endpos_formats::{Input, Reader};

use crate::workload::Random;

/// Reads a file as the command does, or its start for `FILE:LENGTH`, or generates `KIND:LENGTH`.
///
/// # Errors
///
/// If the file cannot be read.
pub fn load(name: &str) -> Result<AnyText> {
    let exists = |name: &str| std::path::Path::new(name).exists();
    let Some((source, len)) = name.rsplit_once(':').filter(|_| !exists(name)) else {
        return Ok(Reader::new().read([Input::file(name)])?.text().clone());
    };
    let len = len.parse().with_context(|| name.to_owned())?;
    if !exists(source) {
        return generate(source, len);
    }
    Ok(match load(source)? {
        AnyText::U8(text) => AnyText::U8(start(&text, len)),
        AnyText::U16(text) => AnyText::U16(start(&text, len)),
        AnyText::U32(text) => AnyText::U32(start(&text, len)),
        AnyText::Char(text) => AnyText::Char(start(&text, len)),
    })
}

/// As [`load`], for a benchmark that takes only bytes.
///
/// # Errors
///
/// If the file cannot be read, or holds tokens.
pub fn load_bytes(name: &str) -> Result<Text<u8>> {
    match load(name)? {
        AnyText::U8(text) => Ok(text),
        _ => bail!("{name} is not bytes"),
    }
}

/// The first `len` symbols of a text, in their documents.
fn start<S: Symbol>(text: &Text<S>, mut len: usize) -> Text<S> {
    Text::from_documents(text.documents().map_while(|document| {
        let taken = (len > 0).then(|| &document[..document.len().min(len)])?;
        len -= taken.len();
        Some(taken)
    }))
}

/// Texts that are hard for some construction, and stand-ins for the corpora that need no download.
fn generate(kind: &str, len: usize) -> Result<AnyText> {
    let mut random = Random::new();
    let mut bases = || (0..len).map(|_| b"ACGT"[random.below(4)]).collect::<Vec<u8>>();
    Ok(AnyText::U8(match kind {
        "run" => vec![b'a'; len].into(),
        "abbc" => format!("a{}c", "b".repeat(len.saturating_sub(2))).into(),
        "fibonacci" => fibonacci(len).into(),
        "de-bruijn" => de_bruijn(len).into(),
        "dna" => bases().into(),
        "tiny-documents" => Text::from_documents(bases().chunks(10)),
        "zipf" => {
            // Ranks that are uniform in their logarithm, as the words of a language roughly are.
            let mut token = || 50_000f64.powf(random.below(1 << 24) as f64 / f64::from(1 << 24));
            return Ok(AnyText::U16((0..len).map(|_| token() as u16).collect::<Vec<_>>().into()));
        }
        _ => bail!(
            "no file or generator `{kind}`; the generators are run, abbc, fibonacci, de-bruijn, \
             dna, tiny-documents and zipf"
        ),
    }))
}

fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let current = word.len();
        word.extend_from_within(..previous);
        previous = current;
    }
    word.truncate(len);
    word
}

/// The start of a binary word in which no window of log2(len) symbols repeats: append 1 unless
/// that window has been seen.
fn de_bruijn(len: usize) -> Vec<u8> {
    let mut seen = vec![false; len.next_power_of_two().max(2)];
    let mut window = 0;
    let next = |_| {
        window = (window << 1 | 1) % seen.len();
        window -= usize::from(seen[window]);
        seen[window] = true;
        b"ab"[window & 1]
    };
    (0..len).map(next).collect()
}

/// Runs an expression on the text inside an [`AnyText`], whatever its symbol type.
#[macro_export]
macro_rules! with_text {
    ($any:expr, |$text:ident| $body:expr) => {
        match $any {
            $crate::corpus::AnyText::U8($text) => $body,
            $crate::corpus::AnyText::U16($text) => $body,
            $crate::corpus::AnyText::U32($text) => $body,
            $crate::corpus::AnyText::Char(_) => unreachable!("corpora are read as bytes or tokens"),
        }
    };
}
