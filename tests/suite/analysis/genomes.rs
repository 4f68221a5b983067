//! Mismatches, IUPAC codes, both strands and gaps, on every structure and on shards.

use std::collections::{BTreeMap, BTreeSet};

use endpos::analysis::*;
use endpos::{Index, Structure};
use endpos_core::internal::progress::Monitor;
use endpos_tests::brute;
use endpos_tests::texts::{all_short, all_strings, for_seeded, natural, numbers};
use proptest::collection::vec;
use proptest::sample::select;
use proptest::strategy::Strategy;

use super::corpora::forms;

fn letters(alphabet: &'static [u8], most: usize) -> impl Strategy<Value = Vec<u8>> {
    vec(select(alphabet), 0..most)
}

/// DNA with gaps and codes, RNA, and both at once.
const ALPHABETS: [&[u8]; 4] = [b"AT", b"AACCGGTTTNRa", b"AACGUU", b"AACTU"];

fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let pair = |letter: &u8| {
        let place = b"ACGTURYKMBVDHacgt".iter().position(|own| own == letter);
        place.map_or(*letter, |place| b"TGCAAYRMKVBHDtgca"[place])
    };
    letters.iter().rev().map(pair).collect()
}

fn as_dna(letters: &[u8]) -> Vec<u8> {
    letters.iter().map(|&letter| if letter == b'U' { b'T' } else { letter }).collect()
}

/// Each window that has at most so many places at which `allows` fails.
fn near<S: Symbol>(
    text: &Text<S>,
    len: usize,
    most: usize,
    allows: impl Fn(usize, S) -> bool,
) -> Vec<(Position, usize)> {
    let mut found = Vec::new();
    for (document, symbols) in text.documents().enumerate() {
        for offset in 0..(symbols.len() + 1).saturating_sub(len) {
            let mismatches =
                (0..len).filter(|&place| !allows(place, symbols[offset + place])).count();
            found.extend(
                (mismatches <= most).then_some((Position { document, offset }, mismatches)),
            );
        }
    }
    found
}

/// In sections the index is always walked. Under a budget of nothing, the text is scanned.
fn both_ways() -> [Options<'static>; 2] {
    [Monitor::in_sections(), Options::new().memory_budget(0)]
}

fn check_plain<M: Matcher>(
    text: &Text<M::Symbol>,
    forms: &[M],
    pattern: &[M::Symbol],
    most: usize,
) {
    let expected = near(text, pattern.len(), most, |place, symbol| pattern[place] == symbol);
    for (form, index) in forms.iter().enumerate() {
        for options in &both_ways() {
            let found = ApproximateSearch::new(index, most).occurrences(pattern, options).unwrap();
            let found = found.map(Result::unwrap).map(|own| (own.position, own.mismatches));
            assert_eq!(Vec::from_iter(found), expected, "{form} {pattern:?} {most} {text:?}");
        }
    }
}

#[test]
fn mismatches_in_all_short_texts() {
    for text in all_short().filter(|text| text.symbol_count() + text.document_count() <= 6) {
        let forms = forms(&text);
        for pattern in [&[][..], &[1], &[0, 1], &[0, 1, 1], &[0, 0, 2, 0], &[1, 0, 0, 1, 0]] {
            for most in [0, 1, 2, 3, usize::MAX] {
                check_plain(&text, &forms, pattern, most);
            }
        }
    }
}

/// Every way to spread mismatches over the pieces occurs, and each must be found exactly once.
#[test]
fn mismatches_at_every_place() {
    let text = Text::from_documents(all_strings(&[0, 1], 8).filter(|own| own.len() == 8));
    let forms = forms(&text);
    for most in 0..8 {
        check_plain(&text, &forms, &[0, 1, 1, 0, 0, 0, 1, 0], most);
        check_plain(&text, &forms, &[0; 7], most);
    }
}

/// These are long enough for the walk to be chosen, and for a scan to take several pieces.
#[test]
fn mismatches_in_tokens() {
    let tokens = natural::<u32>(20_000, 300, 1);
    let text = Text::from_documents([&tokens[..17_000], &tokens[16_900..]]);
    let forms = [Structure::Array, Structure::Succinct].map(|own| Index::new(&text, own).unwrap());
    for (start, len, most) in [(16_380, 9, 2), (16_950, 70, 5), (40, 20, 2), (5, 3, 1), (9, 4, 3)] {
        let mut pattern = tokens[start..start + len].to_vec();
        pattern[1] = 77_777;
        check_plain(&text, &forms, &pattern, most);
        let expected = near(&text, len, most, |place, symbol| pattern[place] == symbol);
        let pattern = ApproximatePattern::new(&pattern);
        for index in &forms {
            let found = approximate_occurrences(index, &pattern, most);
            assert!(found.map(|own| (own.position, own.mismatches)).eq(expected.iter().copied()));
        }
    }
}

/// Bytes are compared in blocks of 16, and the walks of a long pattern take steps in place of leaps.
#[test]
fn mismatches_of_long_patterns() {
    let base = natural::<u8>(120, 4, 1);
    let copy = |number: usize| {
        let mut copy = base.clone();
        (0..number % 5).for_each(|change| copy[(number * 7 + change * number) % 120] ^= 1);
        copy
    };
    let text = Text::from_documents((0..200).map(copy));
    let forms = forms(&text);
    for (len, most) in [(16, 1), (20, 2), (33, 2), (120, 3)] {
        check_plain(&text, &forms, &base[..len], most);
    }
}

/// In a text this long, the pieces are too short to be rare, so the walks begin with seeds. Some copies
/// differ by a letter that the pattern lacks, and the last pattern has a letter that the text lacks.
#[test]
fn mismatches_from_seeds() {
    let mut bases = Vec::from_iter(numbers(1).take(9_000).map(|number| b"ACGT"[number % 4]));
    let pattern = bases[..12].to_vec();
    for (copy, number) in (0..150).zip(numbers(2)) {
        let copy = &mut bases[50 * copy..][..12];
        copy.copy_from_slice(&pattern);
        for number in [number, number >> 8, number >> 16] {
            copy[number % 12] = b"ACGTN"[number / 12 % 5];
        }
    }
    let text = Text::from_documents(bases.chunks(1_005));
    let forms = [Structure::Array, Structure::Succinct].map(|own| Index::new(&text, own).unwrap());
    for most in 1..=4 {
        check_plain(&text, &forms, &pattern, most);
    }
    check_plain(&text, &forms, &[&pattern[..5], b"X", &pattern[6..]].concat(), 2);
}

#[test]
fn codes_and_strands_against_brute_force() {
    let meanings =
        ["RAG", "YCT", "SCG", "WAT", "KGT", "MAC", "BCGT", "DAGT", "HACT", "VACG", "NACGT"];
    let stands_for = |code: u8, base: u8| {
        meanings.iter().any(|own| own.as_bytes()[0] == code && own.as_bytes().contains(&base))
    };
    for alphabet in ALPHABETS {
        let cases =
            (vec(letters(alphabet, 30), 0..4), letters(b"AAACCGGTTTUaRYSWKMBDHVNN", 9), 0..4usize);
        for_seeded(25, cases, |(documents, pattern, most)| {
            let text = Text::from_documents(&documents);
            let forms = forms(&text);
            let palindrome =
                [&pattern[..pattern.len() / 2], &reverse_complement(&pattern[..pattern.len() / 2])]
                    .concat();
            for (pattern, has_codes, both) in [
                (&pattern, true, false),
                (&pattern, false, true),
                (&pattern, true, true),
                (&palindrome, true, true),
            ] {
                let mut expected = Vec::new();
                let strands = [
                    (as_dna(pattern), Strand::Forward),
                    (reverse_complement(pattern), Strand::Reverse),
                ];
                for (codes, strand) in &strands[..1 + usize::from(both)] {
                    let allows = |place: usize, letter| {
                        let letter = as_dna(&[letter])[0];
                        codes[place] == letter || (has_codes && stands_for(codes[place], letter))
                    };
                    expected.extend(
                        near(&text, codes.len(), most, allows)
                            .iter()
                            .map(|own| (own.0, *strand, own.1)),
                    );
                }
                expected.sort();
                for (index, options) in
                    forms.iter().flat_map(|index| both_ways().map(|own| (index, own)))
                {
                    let search = ApproximateSearch::new(index, most);
                    let search = search.iupac(has_codes).unwrap().both_strands(both).unwrap();
                    let found = search.occurrences(pattern, &options).unwrap().map(Result::unwrap);
                    let found = found.map(|own| (own.position, own.strand, own.mismatches));
                    assert_eq!(Vec::from_iter(found), expected, "{pattern:?} {most} {text:?}");
                }
            }
        });
    }
}

#[test]
fn what_is_not_nucleotides_is_refused() {
    let array = SuffixArray::new("GATTACA").unwrap();
    let search = ApproximateSearch::new(&array, 1).iupac(true).unwrap();
    assert_eq!(
        search.occurrences("GAXT", &Options::new()).err().unwrap().kind(),
        ErrorKind::NotNucleotides
    );
    let tokens = SuffixArray::new([65u16, 67]).unwrap();
    assert_eq!(
        ApproximateSearch::new(&tokens, 1).iupac(true).unwrap_err().kind(),
        ErrorKind::NotNucleotides
    );
    assert_eq!(ReadMatcher::new(&tokens).unwrap_err().kind(), ErrorKind::NotNucleotides);
}

fn is_base(letter: &u8) -> bool {
    b"ACGTacgt".contains(letter)
}

fn check_reads(text: &Text, reads: &[Vec<u8>], min_lens: &[usize]) {
    let forms = forms(text);
    let dna = Text::from_documents(text.documents().map(as_dna));
    for (both, acgt_only) in [(true, false), (false, true), (true, true)] {
        // A piece's occurrences, those on the forward strand first.
        let sites = |piece: &[u8]| -> Vec<_> {
            let strands = match both {
                _ if acgt_only && !piece.iter().all(is_base) => vec![],
                true => vec![
                    (&dna, as_dna(piece), Strand::Forward),
                    (&dna, reverse_complement(piece), Strand::Reverse),
                ],
                false => vec![(text, piece.to_vec(), Strand::Forward)],
            };
            let on = |(text, own, strand): (_, Vec<u8>, _)| {
                brute::occurrences(text, &own).into_iter().map(move |at| (at, strand))
            };
            strands.into_iter().flat_map(on).collect()
        };
        let mut spans = Vec::new();
        let mut lens = Vec::new();
        for (query, read) in reads.iter().enumerate() {
            let own = (1..=read.len())
                .map(|end| brute::longest_suffix(&read[..end], |own| !sites(own).is_empty()).len());
            let own = Vec::from_iter(own);
            for (end, &len) in
                (1..).zip(&own).filter(|&(end, &len)| len > 0 && own.get(end) <= Some(&len))
            {
                let sites = sites(&read[end - len..end]);
                spans.push((query, end - len, end, sites.len(), sites[0]));
            }
            lens.extend(own);
        }
        for index in &forms {
            let matcher = ReadMatcher::new(index).unwrap();
            let matcher = matcher.both_strands(both).acgt_only(acgt_only);
            for &min_len in min_lens {
                let found =
                    matcher.maximal_matches(reads, min_len, &Options::new()).unwrap().into_iter();
                let found = found.map(|(own, strand)| {
                    (own.query, own.start, own.end, own.count, (own.source, strand))
                });
                let expected = spans.iter().copied().filter(|own| own.2 - own.1 >= min_len);
                assert_eq!(
                    Vec::from_iter(found),
                    Vec::from_iter(expected),
                    "{both} {acgt_only} {reads:?} {text:?}"
                );
            }
            let novelty = matcher.novelty(reads, &Options::new()).unwrap();
            for n in 1..12 {
                let total: usize = reads.iter().map(|read| read.windows(n).len()).sum();
                let known = lens.iter().filter(|&&len| len >= n).count();
                assert_eq!(
                    (novelty.ngrams(n).novel, novelty.ngrams(n).total),
                    ((total - known) as u64, total as u64)
                );
            }
        }
    }
}

#[test]
fn reads_against_brute_force() {
    let short = Vec::from_iter(all_strings(b"ACT", 3));
    for document in all_strings(b"ATG", 3) {
        check_reads(&Text::from_documents([&document[..], b"T"]), &short, &[0, 2]);
    }
    for alphabet in ALPHABETS {
        let cases = (vec(letters(alphabet, 25), 0..4), letters(b"ACGTUNX", 6), 0..25usize);
        for_seeded(15, cases, |(documents, noise, cut)| {
            // Reads that run over the records' ends, and change strands.
            let all = documents.concat();
            let (left, right) = all.split_at(cut.min(all.len()));
            let reads = [
                [left, &noise, &reverse_complement(right)].concat(),
                reverse_complement(&all),
                noise,
            ];
            check_reads(&Text::from_documents(&documents), &reads, &[1, 8, 9, 13]);
        });
    }
}

/// A piece of each read is on the other strand too: inside its spans, equal to one, across their ends,
/// or between them. The strand that is guessed first must not hide it.
#[test]
fn a_read_is_also_on_the_strand_that_was_not_guessed() {
    let bases = Vec::from_iter(numbers(1).take(44).map(|number| b"ACGT"[number % 4]));
    let spans = [&bases[3..19], &bases[6..30], &bases[31..]];
    for len in [9, 13, 16] {
        for piece in bases.windows(len) {
            let other = reverse_complement(piece);
            let array = SuffixArray::new(Text::from_documents([&spans[..], &[&other]].concat()));
            let array = array.unwrap();
            let reads = [bases.clone(), reverse_complement(&bases)];
            let matcher = ReadMatcher::new(&array).unwrap().both_strands(true);
            let spans =
                |min_len| matcher.maximal_matches(&reads, min_len, &Options::new()).unwrap();
            // Spans of any length are found without probes or guesses.
            let mut expected = spans(1);
            expected.retain(|(span, _)| span.end - span.start >= 9);
            assert_eq!(spans(9), expected, "{piece:?}");
        }
    }
}

/// Each substring of bases, with its starts.
fn substrings_of_bases(text: &Text, acgt_only: bool) -> BTreeMap<&[u8], Vec<Position>> {
    let all = super::substrings(text).into_iter();
    all.filter(|(string, _)| !acgt_only || string.iter().all(is_base)).collect()
}

#[test]
fn repeats_and_common_substrings_with_gaps_and_groups() {
    let cases = (vec(letters(b"AAACCaNNR", 14), 0..6), vec(0..3usize, 0..4));
    for_seeded(300, cases, |(documents, sizes)| {
        let text = Text::from_documents(&documents);
        let array = SuffixArray::new(&text).unwrap();

        let all = substrings_of_bases(&text, true);
        let is_maximal = |string: &[u8], count| {
            let longer = b"ACa"
                .iter()
                .flat_map(|&own| [[&[own], string].concat(), [string, &[own]].concat()]);
            longer.into_iter().all(|own| all.get(&own[..]).map_or(0, Vec::len) < count)
        };
        let repeats = all
            .iter()
            .filter(|(string, starts)| starts.len() > 1 && is_maximal(string, starts.len()));
        let expected = BTreeSet::from_iter(
            repeats.map(|(string, starts)| (starts[0], string.len(), starts.len())),
        );
        let found = maximal_repeats(&array, RepeatFilter::new().acgt_only(true));
        let mut found = Vec::from_iter(found.map(|own| (own.first, own.len, own.count)));
        found.sort();
        assert_eq!(found, Vec::from_iter(expected), "{text:?}");

        for (acgt_only, is_grouped) in [(true, false), (false, true), (true, true)] {
            let ends =
                Vec::from_iter((1..=sizes.len()).map(|count| sizes[..count].iter().sum::<usize>()));
            let group = |document| {
                if is_grouped { ends.partition_point(|&end| end <= document) } else { document }
            };
            let groups = match is_grouped {
                true => {
                    sizes.len() + usize::from(ends.last().copied().unwrap_or(0) < documents.len())
                }
                false => documents.len(),
            };
            let facts = |(string, starts): (&[u8], Vec<Position>)| {
                (
                    starts[0],
                    string.len(),
                    BTreeSet::from_iter(starts.iter().map(|at| group(at.document))).len(),
                )
            };
            let all =
                BTreeSet::from_iter(substrings_of_bases(&text, acgt_only).into_iter().map(facts));
            let longest = |k| -> Vec<_> {
                let enough = all.iter().copied().filter(|own| own.2 >= k);
                let longest = enough.clone().map(|own| own.1).max();
                enough.filter(|own| Some(own.1) == longest).collect()
            };
            let filter = CommonFilter::new().acgt_only(acgt_only);
            let filter = if is_grouped { filter.groups(sizes.clone()) } else { filter };
            let common = CommonSubstrings::with_filter(&array, &filter, &Options::new()).unwrap();
            let facts = |found: Vec<CommonSubstring>| {
                Vec::from_iter(found.iter().map(|own| (own.first, own.len, own.documents)))
            };
            (0..groups + 2)
                .for_each(|k| assert_eq!(facts(common.in_at_least(k)), longest(k), "{text:?}"));
            assert_eq!(facts(common.in_all()), longest(groups));
        }
    });
}
