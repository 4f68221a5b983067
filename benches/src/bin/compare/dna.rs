//! Pieces of a genome, as a sequencer or a designer of probes would give them.

use endpos::Text;
use endpos_benches::workload::Random;

pub(crate) const BASES: &[u8; 4] = b"ACGT";

pub(crate) fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    let pair =
        |base: &u8| BASES.iter().position(|own| own == base).map_or(b'N', |at| BASES[3 - at]);
    bases.iter().rev().map(pair).collect()
}

/// So many bases from either strand of some record, with no other letter among them.
pub(crate) fn random_piece(genome: &Text<u8>, len: usize, random: &mut Random) -> Vec<u8> {
    loop {
        let record = genome.document(random.below(genome.document_count())).unwrap_or_default();
        let piece = record[random.below(record.len())..].get(..len);
        if let Some(piece) = piece.filter(|piece| piece.iter().all(|base| BASES.contains(base))) {
            return if random.below(2) == 0 { piece.to_vec() } else { reverse_complement(piece) };
        }
    }
}

/// Changes a base into one of the other three.
pub(crate) fn substitute(base: &mut u8, random: &mut Random) {
    let mut others = BASES.iter().filter(|&other| other != base);
    *base = *others.nth(random.below(3)).expect("there are three others");
}
