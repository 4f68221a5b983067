//! What can be told of a saved index from its metadata and the start of a document.

use endpos_core::SymbolType;
use endpos_formats::internal::{shared_notation, unparsed_sequences};
use endpos_formats::{Format, Notation, Reader, Text};

use crate::samples::*;

fn shared(texts: &[&Text]) -> Result<Notation, usize> {
    shared_notation(SymbolType::U8, texts.iter().map(|text| text.metadata()))
}

#[test]
fn shards_share_a_notation_if_they_fold_alike() {
    let genome = bytes(&Reader::new().format(Format::Fasta), "a", b">r\nacgt");
    let masked = bytes(&Reader::new().keep_case(true), "a.fa", b">r\nacgt");
    let folded = bytes(&lines().ignore_case(true), "a", b"words");
    let plain = Text::from("words");
    for text in [&genome, &masked, &folded, &plain] {
        assert_eq!(shared(&[text]), Ok(Notation::of(text)));
        assert_eq!(shared(&[text, text]), Ok(Notation::of(text)));
    }
    assert_eq!(shared(&[&folded, &genome]), Ok(Notation::of(&folded)));
    assert_eq!(shared(&[&masked, &plain, &masked]), Ok(Notation::of(&plain)));
    assert_eq!(shared(&[&plain, &genome]), Err(1));
    assert_eq!(shared(&[&genome, &folded, &masked, &plain]), Err(2));

    let tokens = Notation::of(&Text::<u32>::from([0u32; 0]));
    assert_eq!(shared_notation(SymbolType::U32, []), Ok(tokens.clone()));
    assert_eq!(shared_notation(SymbolType::U32, ["someone else's"]), Ok(tokens));
}

#[test]
fn sequences_are_recognised_by_the_start_of_a_document() {
    assert_eq!(unparsed_sequences(b">r\nACGT\n"), Some(Format::Fasta));
    assert_eq!(unparsed_sequences(b"@r\nACGT\n+\nIIII\n"), Some(Format::Fastq));
    for other in ["", "ACGT", "> a quotation", "{\"text\": \"a\"}\n"] {
        assert_eq!(unparsed_sequences(other.as_bytes()), None, "{other}");
    }
    // What follows the first 64 KiB, here no `+` line, changes nothing.
    let long = format!("@r\n{}\n123", "A".repeat(1 << 16)).into_bytes();
    assert_eq!(unparsed_sequences(&long), Some(Format::Fastq));
    assert_eq!(unparsed_sequences(&long[..1 << 16]), Some(Format::Fastq));
    assert_eq!(unparsed_sequences(&long[..1000]), None);
}
