//! From the suffix array of the reversed text, which lists the prefixes in order, to the tables.
//!
//! One pass over that array takes all that is kept: the letter after each prefix, the samples, and
//! the LCP values, which are computed a section at a time and never all held. The letters take the
//! array's place as it is read, so the peak is little more than the array and two copies of the text.

use endpos_array::internal::{LcpSource, Scanner};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::{DocumentTable, Tape};
use endpos_core::{Error, Symbol, Text};
use endpos_storage::{Table, narrow, prefetch};

use crate::SuccinctAutomaton;
use crate::alphabet::{Alphabet, END, Letter};
use crate::automaton::OnDemand;
use crate::kmers::Kmers;
use crate::links::{BLOCK, CAP, Codes, Links};
use crate::popcount::Popcount;
use crate::positions::{Positions, STRETCH};
use crate::sparse::Sparse;
use crate::wavelet::Wavelet;

/// Ranks in one thread's task: a multiple of every block and stretch, and small enough for a cache.
const SECTION: usize = STRETCH << 15;

/// What the text does not decide. A file has all of it but the last.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    pub(crate) sample_rate: usize,
    /// That of the links, if there are to be any.
    pub(crate) cap: Option<u32>,
    /// Unless the alphabet is to decide it.
    pub(crate) block_shift: Option<u32>,
    /// Unless the size is to decide it.
    pub(crate) kmer_len: Option<u32>,
    pub(crate) popcount: Popcount,
}

impl Tuning {
    pub(crate) fn asked_by(monitor: Monitor<'_>) -> Self {
        let is_tiny = monitor.is_in_sections();
        let cap = if is_tiny { 1 } else { CAP };
        let has_links = monitor.links().unwrap_or(true);
        // Without links, size comes first, and the samples are a large part of it.
        let usual_rate = if has_links { 32 } else { 64 };
        Self {
            sample_rate: monitor.sample_rate().unwrap_or(if is_tiny { 2 } else { usual_rate }),
            cap: has_links.then_some(cap),
            block_shift: None,
            kmer_len: is_tiny.then_some(2),
            popcount: if is_tiny { Popcount::PORTABLE } else { Popcount::fastest() },
        }
    }

    /// About the most bytes that a build holds for each slot, beside the texts and the array.
    pub(crate) fn bytes_beside_array(self, slots: usize) -> usize {
        slots
            .saturating_mul(if self.cap.is_some() { 2 } else { 1 })
            .saturating_add(16 * (slots / self.sample_rate))
    }
}

impl<S: Symbol> SuccinctAutomaton<S> {
    /// The automaton of the reverse of `reversed`, whose sorted suffixes these are.
    pub(crate) fn assemble(
        reversed: Text<S>,
        mut suffixes: Table<u32>,
        tuning: Tuning,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let alphabet = Alphabet::of(&reversed);
        let documents = DocumentTable::clone(Tape::of(&reversed));
        let len = documents.slot_count();
        let text = Scanner::new(Tape::of(&reversed));
        let lcp = LcpSource::new(text, &suffixes, monitor)?;
        let pass = Pass { text, lcp, alphabet: &alphabet, tuning };
        // A section needs the suffix before it, which another thread may have replaced by then.
        let before: Vec<_> =
            (0..len).step_by(SECTION).map(|rank| suffixes[rank.saturating_sub(1)]).collect();
        let tasks = (0..).step_by(SECTION).zip(before).zip(suffixes.chunks_mut(SECTION));
        let sections =
            monitor.share("sampling prefixes", len, tasks, |((first, before), own), phase| {
                let section = pass.section(first, before, own);
                phase.in_pieces(0..own.len(), |_| 0).map(|()| section)
            })?;
        drop(pass);
        drop(reversed);

        // Every substring ends some prefix, and is new there unless the prefix before ends with it.
        let suffixes_of_prefixes =
            documents.extents().map(|own| own.len() as u64 * (own.len() as u64 + 1) / 2);
        let shared: u64 = sections.iter().map(|section| section.lcp_sum).sum();
        let distinct_substrings = suffixes_of_prefixes.sum::<u64>() - shared;
        let longest_repeat = sections.iter().map(|section| section.greatest_lcp).max().unwrap_or(0);
        let positions = Positions::new(
            &documents,
            tuning.sample_rate,
            sections.iter().flat_map(|section| &section.samples).map(widened),
            sections.iter().flat_map(|section| &section.ends).map(|&document| document as usize),
            sections
                .iter()
                .flat_map(|section| &section.extremes)
                .map(|pair| pair.map(|slot| slot as usize)),
        );
        let links = tuning.cap.map(|cap| join_links(&sections, len, cap));
        drop(sections);

        let block_shift = tuning.block_shift.unwrap_or(match monitor.is_in_sections() {
            true => alphabet.len().ilog2() + 1,
            false => Wavelet::block_shift_for(alphabet.len()),
        });
        let wavelet =
            Wavelet::new(&suffixes, alphabet.len(), block_shift, tuning.popcount, monitor)?;
        let kmer_len = tuning.kmer_len.unwrap_or(Kmers::len_for(len));
        Ok(Self {
            kmers: Kmers::new(&alphabet, &wavelet, len, kmer_len),
            documents,
            alphabet,
            wavelet,
            positions,
            links,
            distinct_substrings,
            longest_repeat: longest_repeat.into(),
            built: OnDemand::default(),
        })
    }
}

fn widened(&[rank, number]: &[u32; 2]) -> (usize, usize) {
    (rank as usize, number as usize)
}

fn join_links(sections: &[Section], len: usize, cap: u32) -> Links {
    // If the last block is full, the zero after it needs one of its own.
    let blocks = sections.iter().flat_map(|section| section.blocks.iter().copied());
    let blocks = blocks.chain([Codes::of(&[0; BLOCK], cap)]).take(len / BLOCK + 1);
    let mut codes = Table::zeroed(len / BLOCK + 1);
    let mut least = Table::zeroed(len / BLOCK + 1);
    for (block, own) in blocks.enumerate() {
        (codes[block], least[block]) = own;
    }
    let large = Sparse::new(len, sections.iter().flat_map(|section| &section.large).map(widened));
    Links::new(codes, least, large, cap)
}

/// What some ranks add to each table.
#[derive(Default)]
struct Section {
    /// Ranks with their slots.
    samples: Vec<[u32; 2]>,
    ends: Vec<u32>,
    extremes: Vec<[u32; 2]>,
    blocks: Vec<(Codes, u32)>,
    /// Ranks with their LCP.
    large: Vec<[u32; 2]>,
    lcp_sum: u64,
    greatest_lcp: u32,
}

struct Pass<'a, S: Symbol> {
    /// The reversed text.
    text: Scanner<'a, S>,
    lcp: LcpSource<'a, S>,
    alphabet: &'a Alphabet,
    tuning: Tuning,
}

impl<S: Symbol> Pass<'_, S> {
    /// Replaces the suffixes from the rank `first` on by their letters.
    fn section(&self, first: usize, before: u32, own: &mut [u32]) -> Section {
        const AHEAD: usize = 32;
        let suffixes = [&[before], &*own].concat();
        let mut lcp = vec![0; own.len().next_multiple_of(BLOCK)];
        // The first rank has none before it.
        let skipped = usize::from(first == 0);
        self.lcp.fill(&suffixes[skipped..], &mut lcp[skipped..own.len()]);

        let mut section = Section {
            lcp_sum: lcp.iter().copied().map(u64::from).sum(),
            greatest_lcp: lcp.iter().copied().max().unwrap_or(0),
            ..Section::default()
        };
        let suffixes = &suffixes[1..];
        for (place, (letter, &suffix)) in own.iter_mut().zip(suffixes).enumerate() {
            let later = suffixes.get(place + AHEAD).map_or(0, |&later| later as usize);
            prefetch(self.text.slots, later.wrapping_sub(1));
            *letter = self.letter_after(suffix);
            if *letter == END {
                section.ends.push(narrow(self.text.tape.document_of(suffix as usize)));
            }
        }

        let slots = self.slots_of(suffixes);
        let rate = narrow(self.tuning.sample_rate);
        let is_sampled = |slot: u32| slot & (rate - 1) == 0;
        let samples = (narrow(first)..).zip(&slots).filter(|&(_, &slot)| is_sampled(slot));
        section.samples.extend(samples.map(|(rank, &slot)| [rank, slot]));
        section.extremes.extend(slots.chunks(STRETCH * self.tuning.sample_rate).map(|stretch| {
            stretch
                .iter()
                .fold([u32::MAX, 0], |[least, most], &slot| [least.min(slot), most.max(slot)])
        }));

        let Some(cap) = self.tuning.cap else { return section };
        let letter_before = self.letter_after(before);
        for (start, values) in (0..).step_by(BLOCK).zip(lcp.as_chunks().0) {
            let (codes, least) = Codes::of(values, cap);
            section.blocks.push((codes, least));
            let mut large = !codes.below(cap as usize);
            while large != 0 {
                let place = start + large.trailing_zeros() as usize;
                large &= large - 1;
                let neighbour = place.checked_sub(1).map_or(letter_before, |before| own[before]);
                // Otherwise the value is one less than at the rank that this one steps to.
                if (own[place] != neighbour) | (own[place] == END) | is_sampled(slots[place]) {
                    section.large.push([narrow(first + place), lcp[place]]);
                }
            }
        }
        section
    }

    /// What follows a prefix stands before its suffix of the reversed text.
    #[inline(always)]
    fn letter_after(&self, suffix: u32) -> Letter {
        let symbol = self.text.symbol_before(suffix as usize);
        symbol.and_then(|symbol| self.alphabet.letter(symbol)).unwrap_or(END)
    }

    /// The slots at which these suffixes' prefixes end.
    fn slots_of(&self, suffixes: &[u32]) -> Vec<u32> {
        let tape = self.text.tape;
        if tape.document_count() == 1 {
            let last = narrow(tape.symbol_count());
            return suffixes.iter().map(|suffix| last - suffix).collect();
        }
        suffixes.iter().map(|&suffix| narrow(tape.mirror(suffix as usize))).collect()
    }
}
