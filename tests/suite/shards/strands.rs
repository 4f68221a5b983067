use endpos::ErrorKind;
use endpos::analysis::{BothStrands, Strand};
use endpos::prelude::*;
use endpos_tests::texts::{all_strings, for_seeded};
use proptest::collection::vec;
use proptest::sample::select;

use super::answers::cut;

/// Reads the other strand of each document, and says where each window of it lies on this one.
fn sites(text: &Text, pattern: &[u8]) -> Vec<(Position, Strand)> {
    let pair =
        |letter: &u8| b"TGCANtgca"[b"ACGTNacgt".iter().position(|own| own == letter).unwrap()];
    let as_dna = |letters: &[u8]| -> Vec<u8> {
        letters.iter().map(|&own| if b"Uu".contains(&own) { own - 1 } else { own }).collect()
    };
    let pattern = &as_dna(pattern)[..];
    let mut sites = Vec::new();
    for (document, forward) in text.documents().map(as_dna).enumerate() {
        let reverse: Vec<_> = forward.iter().rev().map(pair).collect();
        for start in 0..=forward.len() {
            if forward[start..].starts_with(pattern) {
                sites.push((Position { document, offset: start }, Strand::Forward));
            }
            if reverse[start..].starts_with(pattern) {
                let offset = forward.len() - start - pattern.len();
                sites.push((Position { document, offset }, Strand::Reverse));
            }
        }
    }
    sites.sort();
    sites
}

fn check(text: &Text, cuts: usize, patterns: &[Vec<u8>]) {
    let shards = cut(text, cuts);
    let strands = BothStrands::new(&shards);
    for (pattern, counts) in patterns.iter().zip(strands.count_many(patterns).unwrap()) {
        let all = sites(text, pattern);
        let on = |strand| all.iter().filter(|site| site.1 == strand).count();
        assert_eq!(counts, [Strand::Forward, Strand::Reverse].map(on));
        assert_eq!(strands.contains(pattern).unwrap(), !all.is_empty());
        assert_eq!(strands.rfind(pattern).unwrap(), all.last().copied());
        for limit in [0, 1, 3, usize::MAX] {
            let earliest = strands.earliest_occurrences(pattern, limit).unwrap();
            assert_eq!(earliest, all[..limit.min(all.len())]);
        }
    }
}

#[test]
fn short_lists_of_documents() {
    let patterns: Vec<_> = all_strings(b"ATU", 3).collect();
    for string in all_strings(b"ATU,", 5) {
        check(&Text::from_documents(string.split(|&byte| byte == b',')), 0b101, &patterns);
    }
}

#[test]
fn seeded_texts() {
    let letters = |most| vec(select(b"AACCGGTTUNacgtu"), 0..most);
    let cases = (vec(letters(60), 0..4), 0..8usize, vec(letters(4), 0..20));
    for_seeded(100, cases, |(documents, cuts, patterns)| {
        check(&Text::from_documents(documents), cuts, &patterns);
    });
}

#[test]
fn a_text_with_u_and_no_t_is_rna() {
    let complement = |text: &str| {
        let index = SuffixArray::new(Text::from_chars(text)).unwrap();
        String::from_iter(BothStrands::new(&index).reverse_complement("aRUT-").unwrap())
    };
    assert_eq!(["GAu", "GAUt", ""].map(complement), ["-AAYu", "-AAYt", "-AAYt"]);
}

#[test]
fn what_is_not_nucleotides_is_refused() {
    let (genome, tokens) = (SuffixArray::new("GAT").unwrap(), SuffixArray::new([65u16]).unwrap());
    let letter = BothStrands::new(&genome).count_many(["GAT", "GET", "A"]).unwrap_err();
    assert!(letter.kind() == ErrorKind::NotNucleotides && letter.to_string().contains("`E`"));
    let token = BothStrands::new(&tokens).rfind([65]).unwrap_err();
    assert_eq!(token.kind(), ErrorKind::NotNucleotides);
}
