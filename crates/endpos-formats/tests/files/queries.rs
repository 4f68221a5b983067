//! Patterns and queries are read as their text was.

use std::io;

use endpos_formats::internal::read_wide_queries;
use endpos_formats::{
    AnyText, Error, Format, Input, Notation, NucleicAcid, Reader, Symbol, Text, Unit,
};

use crate::samples::*;

fn notation(reader: &Reader, name: &str) -> Notation {
    corpus(reader, name, b"").unwrap().notation().clone()
}

fn query<S: Symbol>(
    reader: &Reader,
    notation: &Notation,
    name: &str,
    file: &[u8],
) -> Result<Text<S>, Error> {
    let queries =
        read_wide_queries(reader, notation, [Input::reader(name, file)], || S::from_number(9));
    Ok(queries?.text().clone())
}

#[test]
fn patterns_are_read_as_the_text_was() {
    let notation =
        |name| Reader::new().read([Input::reader(name, io::empty())]).unwrap().notation().clone();
    for file in as_saved("# primers\nac\n \n g \n") {
        let patterns = notation("x.fa").read_patterns(Input::reader("p", &file[..])).unwrap();
        let symbols: Vec<_> = patterns.iter().map(|p| p.symbols::<u8>().unwrap()).collect();
        assert_eq!(symbols, [&b"AC"[..], b"G"]);
        assert_eq!(patterns[0].as_bytes(), Some(&b"ac"[..]));
    }
    let tokens = notation("x.u16");
    for written in ["1 70000,2", " [1, 70000, 2] "] {
        let pattern = tokens.parse_pattern(written).unwrap();
        assert_eq!(pattern.each_symbol::<u16>(), [Some(1), None, Some(2)]);
        assert_eq!(pattern.symbols::<u16>(), None);
    }
    let negative = tokens.read_patterns(Input::reader("p", &b"1\n2 -3\n"[..])).unwrap_err();
    assert!(negative.to_string().starts_with("p: line 2: `-3` is not a token id"));
}

#[test]
fn a_pattern_file_may_be_compressed_or_hold_records() {
    let read = |text, name, file: &[u8]| -> Vec<Vec<u8>> {
        let patterns =
            notation(&Reader::new(), text).read_patterns(Input::reader(name, file)).unwrap();
        patterns.iter().map(|pattern| pattern.symbols().unwrap()).collect()
    };
    let fasta = b">p\nac\ngt\n>q\nTTTT\n";
    assert_eq!(read("x.fa", "p", &packed("gz", fasta)), [b"ACGT", b"TTTT"]);
    assert_eq!(read("x.fa", "p", b"@p\nac\n+\nII\n"), [b"AC"]);
    assert_eq!(read("x.txt", "p.fa", fasta), [b"acgt", b"TTTT"]);
    assert_eq!(read("x.txt", "p", b">p\nac\n# \n"), [b">p", b"ac", b"# "]);
}

#[test]
fn reverse_complements() {
    let text = notation(&Reader::new(), "x.txt");
    let reverse = |pattern: &str, acid| text.parse_pattern(pattern)?.reverse_complement(acid);
    let dna = reverse("AACGTurykmBVDHSWN-", NucleicAcid::Dna).unwrap();
    assert_eq!(dna.as_bytes(), Some(&b"-NWSDHBVkmryaACGTT"[..]));
    assert_eq!(reverse("aAGU", NucleicAcid::Rna).unwrap().as_bytes(), Some(&b"ACUu"[..]));
    let protein = reverse("MEK", NucleicAcid::Dna).unwrap_err();
    assert_eq!(protein.to_string(), "`E` is not a nucleotide, so it has no complement");
}

#[test]
fn the_notation_is_stored_in_the_text() {
    let genome = bytes(&Reader::new(), "x.fa", b"");
    assert_eq!(genome.metadata(), r#"{"notation":1,"symbols":"u8","fold":"all","sequences":true}"#);
    assert_eq!(Notation::of(&genome), notation(&Reader::new(), "x.fa"));

    let reader = Reader::new().format(Format::Jsonl).field("body").unit(Unit::Char);
    let AnyText::Char(text) = read(&reader, "x", b"").unwrap() else { panic!() };
    let stored = r#"{"notation":1,"symbols":"char","fold":"none","sequences":false,"format":"jsonl","field":"body"}"#;
    assert_eq!(text.metadata(), stored);
    assert_eq!(Notation::of(&text), notation(&reader, "x"));

    assert_eq!(Notation::of(&Text::from("a")), notation(&Reader::new(), "x"));
    assert_eq!(Notation::of(&Text::<u32>::default()), notation(&Reader::new(), "x.u32"));
    assert!(
        Notation::of(&genome).agrees_with(&notation(&Reader::new().format(Format::Fastq), "x"))
    );
    assert!(!Notation::of(&genome).agrees_with(&notation(&Reader::new().keep_case(true), "x.fa")));
}

#[test]
fn queries_are_folded_as_the_text_was() {
    let shown_for = |notation: &Notation| {
        let of = |name, file: &[u8]| shown(&query(&Reader::new(), notation, name, file).unwrap());
        [of("q.fa", b">q\nac"), of("q", b"ac")]
    };
    assert_eq!(shown_for(&notation(&Reader::new(), "x.fa")), ["q=AC", "q=AC"]);
    assert_eq!(shown_for(&notation(&Reader::new().keep_case(true), "x.fa")), ["q=ac", "q=ac"]);
    let mixed = ["x.fa", "y.txt"].map(|name| Input::reader(name, io::empty()));
    let mixed = Reader::new().read(mixed).unwrap();
    assert!(notes(&mixed)[0].starts_with("x.fa: its sequences are folded"));
    assert_eq!(shown_for(mixed.notation()), ["q=AC", "q=ac"]);

    let chars = notation(&Reader::new().unit(Unit::Char).ignore_case(true), "x");
    let text = query::<char>(&Reader::new(), &chars, "q", "aé".as_bytes()).unwrap();
    assert_eq!(text.document(0), Some(&['A', 'é'][..]));
}

#[test]
fn a_query_goes_by_its_extension_and_then_by_how_the_text_was_read() {
    let asked = lines().field("body").name_field("id");
    let remembered = notation(&asked, "x");
    for reader in [&asked, &Reader::new()] {
        let shown = |name, file| shown(&query(reader, &remembered, name, file).unwrap());
        assert_eq!(shown("q.txt", b"a\nb"), "=a =b");
        assert_eq!(shown("q.jsonl", b"{\"body\":\"a\",\"text\":\"x\"}\n{\"text\":\"b\"}"), "=a =b");
    }
    let raw = Reader::new().format(Format::Raw);
    assert_eq!(shown(&query(&raw, &remembered, "q.fa", b">a").unwrap()), "q.fa=>a");
}

#[test]
fn tokens_of_any_width_are_queries_to_either_width() {
    let reader = Reader::new().format(Format::U16);
    let narrow = notation(&reader, "x.bin");
    let wide = [5u64, 1 << 40].map(u64::to_le_bytes);
    for (name, file) in [
        ("q.bin", vec![5, 0, 9, 0]),
        ("q.u32", vec![5, 0, 0, 0, 5, 0, 1, 0]),
        ("q.jsonl", b"{\"text\": [5, 65541]}".into()),
        ("q.npy", npy("<i8", "False", "(2,)", wide.as_flattened())),
    ] {
        assert!(query::<u16>(&reader, &narrow, name, &file).unwrap().documents().eq([[5, 9]]));
    }
    let wide = notation(&Reader::new(), "x.u32");
    let text = query::<u32>(&Reader::new(), &wide, "q.u16", &[5, 0, 6, 0]).unwrap();
    assert!(text.documents().eq([[5, 6]]));

    let fitting = [Input::literal("65535")];
    assert!(read_wide_queries::<u16>(&reader, &narrow, fitting, || panic!("not needed")).is_ok());
    let no_stand_in = reader.read_queries::<u16>(&narrow, [Input::literal("65536")]);
    assert!(no_stand_in.unwrap_err().to_string().contains("token id 65536"));
}

#[test]
fn text_is_no_query_to_tokens_nor_the_reverse() {
    let reader = Reader::new().format(Format::U16);
    let tokens = notation(&reader, "x.bin");
    let message = |name, file| query::<u16>(&reader, &tokens, name, file).unwrap_err().to_string();
    assert!(
        message("q.txt", b"text").starts_with("q.txt: is read as text, but the index holds u16")
    );
    let strings = message("q.jsonl", b"{\"text\": \"a\"}");
    assert_eq!(strings, "q.jsonl: holds text, but the index holds u16 tokens");
    let reverse = query::<u8>(&Reader::new(), &notation(&Reader::new(), "x"), "q.u16", b"ab");
    assert_eq!(
        reverse.unwrap_err().to_string(),
        "q.u16: holds u16 tokens, but the index holds text"
    );
}
