//! Takes sections in the order of their ranks, and writes them into tables of their final size.

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::DocumentTable;
use endpos_core::{Error, Symbol};
use endpos_storage::Table;

use super::{Section, Tuning};
use crate::SuccinctAutomaton;
use crate::alphabet::{Alphabet, Letter};
use crate::automaton::OnDemand;
use crate::kmers::Kmers;
use crate::links::{BLOCK, Codes, Links};
use crate::positions::PositionsBuilder;
use crate::sparse::SparseBuilder;
use crate::wavelet::Wavelet;

pub(crate) struct Assembler {
    documents: DocumentTable,
    tuning: Tuning,
    /// The ranks so far.
    len: usize,
    positions: PositionsBuilder,
    codes: Table<Codes>,
    least: Table<u32>,
    large: SparseBuilder,
    lcp_sum: u64,
    greatest_lcp: u32,
}

impl Assembler {
    pub(crate) fn new(documents: DocumentTable, tuning: Tuning) -> Self {
        // If the last block is full, the zero after it needs one of its own.
        let blocks = tuning.cap.map_or(0, |_| documents.slot_count() / BLOCK + 1);
        Self {
            positions: PositionsBuilder::new(&documents, tuning.sample_rate),
            codes: Table::zeroed(blocks),
            least: Table::zeroed(blocks),
            large: SparseBuilder::new(0),
            documents,
            tuning,
            len: 0,
            lcp_sum: 0,
            greatest_lcp: 0,
        }
    }

    /// The most that it takes beside [`large_bytes`](Self::large_bytes).
    pub(crate) fn bytes_for(slots: usize, documents: usize, tuning: Tuning) -> usize {
        let links = tuning.cap.map_or(0, |_| slots / BLOCK * (size_of::<Codes>() + 4));
        links.saturating_add(PositionsBuilder::bytes_for(slots, documents, tuning.sample_rate))
    }

    /// What the large LCP values take so far. Only sorting tells how many there are.
    pub(crate) fn large_bytes(&self) -> usize {
        self.large.bytes()
    }

    pub(crate) fn add(&mut self, section: &Section) {
        let rank = |place: u32| self.len + place as usize;
        for &(place, slot) in &section.samples {
            self.positions.add_sample(rank(place), slot);
        }
        for &slot in &section.ends {
            self.positions.add_end(self.documents.document_of(slot));
        }
        section.extremes.iter().for_each(|&extremes| self.positions.add_stretch(extremes));
        if self.tuning.cap.is_some() {
            let blocks = self.len / BLOCK..self.len / BLOCK + section.codes.len();
            self.codes[blocks.clone()].copy_from_slice(&section.codes);
            self.least[blocks].copy_from_slice(&section.least);
        }
        for &[place, lcp] in &section.large {
            self.large.push(rank(place), lcp as usize);
        }
        self.lcp_sum += section.lcp_sum;
        self.greatest_lcp = self.greatest_lcp.max(section.greatest_lcp);
        self.len += section.len;
    }

    /// The automaton, once all ranks are in. `letter_at` gives the letter after each rank.
    pub(crate) fn finish<S: Symbol>(
        self,
        alphabet: Alphabet,
        letter_at: impl Fn(usize) -> Letter + Sync,
        monitor: Monitor<'_>,
    ) -> Result<SuccinctAutomaton<S>, Error> {
        let Self { documents, tuning, len, .. } = self;
        let positions = self.positions.finish();
        let large = self.large;
        let links =
            tuning.cap.map(|cap| Links::new(self.codes, self.least, large.finish(len), cap));

        let block_shift = tuning.block_shift.unwrap_or(match monitor.is_in_sections() {
            true => alphabet.len().ilog2() + 1,
            false => Wavelet::block_shift_for(alphabet.len()),
        });
        let wavelet =
            Wavelet::new(len, letter_at, alphabet.len(), block_shift, tuning.popcount, monitor)?;
        let kmer_len = tuning.kmer_len.unwrap_or(Kmers::len_for(len));
        // Every substring ends some prefix, and is new there unless the prefix before ends with it.
        let suffixes_of_prefixes =
            documents.extents().map(|own| own.len() as u64 * (own.len() as u64 + 1) / 2);
        Ok(SuccinctAutomaton {
            kmers: Kmers::new(&alphabet, &wavelet, len, kmer_len),
            distinct_substrings: suffixes_of_prefixes.sum::<u64>() - self.lcp_sum,
            longest_repeat: self.greatest_lcp.into(),
            documents,
            alphabet,
            wavelet,
            positions,
            links,
            built: OnDemand::default(),
        })
    }
}
