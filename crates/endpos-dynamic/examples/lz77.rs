//! Parses a file into LZ77 phrases with a sliding window, and decodes them again.
//!
//! ```sh
//! cargo run --release -p endpos-dynamic --example lz77 -- FILE [WINDOW]
//! ```

use std::error::Error;

use endpos_dynamic::{SlidingTree, WindowMatch};

enum Phrase {
    Literal(u8),
    Copy { distance: usize, len: usize },
}

/// The greedy parse: each phrase is the longest that starts in the window, however long that is.
fn encode(mut rest: &[u8], window: usize) -> Result<Vec<Phrase>, endpos_dynamic::Error> {
    let (mut tree, mut phrases) = (SlidingTree::new(window), Vec::new());
    while let Some(&first) = rest.first() {
        let (phrase, len) = match tree.longest_overlapping_match(rest) {
            Some(WindowMatch { distance, len, .. }) => (Phrase::Copy { distance, len }, len),
            None => (Phrase::Literal(first), 1),
        };
        phrases.push(phrase);
        tree.extend_from_slice(&rest[..len])?;
        rest = &rest[len..];
    }
    Ok(phrases)
}

fn decode(phrases: &[Phrase]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for phrase in phrases {
        match *phrase {
            Phrase::Literal(byte) => bytes.push(byte),
            // Byte by byte, since a copy may overlap what it writes.
            Phrase::Copy { distance, len } => {
                (0..len).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
            }
        }
    }
    bytes
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: lz77 FILE [WINDOW]")?;
    let window = arguments.next().map_or(Ok(1 << 20), |window| window.parse());
    let window = window.map_err(|error| format!("the window: {error}"))?;
    let bytes = std::fs::read(&path).map_err(|error| format!("{path}: {error}"))?;

    let phrases = encode(&bytes, window)?;
    assert!(decode(&phrases) == bytes, "the phrases spell the file");
    println!("{} bytes in {} phrases, with a window of {window}", bytes.len(), phrases.len());
    Ok(())
}
