//! From the suffix array of the reversed text, which lists the prefixes in order, to the tables.
//!
//! One pass over that array takes all that is kept. The LCP values are computed a section at a time
//! and never all held, and the letters take the array's place as it is read. So the peak is little
//! more than the array and two copies of the text.

use endpos_array::internal::{LcpSource, Scanner};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::{DocumentTable, Tape};
use endpos_core::{Error, Symbol, Text};
use endpos_storage::{Table, prefetch};

use super::{Assembler, Prefixes, SECTION, Section, Tuning};
use crate::SuccinctAutomaton;
use crate::alphabet::{Alphabet, END, Letter};
use crate::links::BLOCK;

impl<S: Symbol> SuccinctAutomaton<S> {
    /// The automaton of the reverse of `reversed`, whose sorted suffixes these are.
    pub(crate) fn from_array(
        reversed: Text<S>,
        mut suffixes: Table<u32>,
        tuning: Tuning,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let alphabet = Alphabet::of(&reversed)?;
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

        let mut assembler = Assembler::new(documents, tuning);
        sections.into_iter().for_each(|section| assembler.add(&section));
        assembler.finish(alphabet, move |rank| suffixes[rank], monitor)
    }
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

        let suffixes = &suffixes[1..];
        for (place, (letter, &suffix)) in own.iter_mut().zip(suffixes).enumerate() {
            let later = suffixes.get(place + AHEAD).map_or(0, |&later| later as usize);
            prefetch(self.text.slots, later.wrapping_sub(1));
            *letter = self.letter_after(suffix);
        }
        let prefixes = Prefixes {
            slots: &self.slots_of(suffixes),
            letters: own,
            letter_before: self.letter_after(before),
            lcp: &lcp,
        };
        Section::of(&prefixes, self.tuning)
    }

    /// What follows a prefix stands before its suffix of the reversed text.
    #[inline(always)]
    fn letter_after(&self, suffix: u32) -> Letter {
        let symbol = self.text.symbol_before(suffix as usize);
        symbol.and_then(|symbol| self.alphabet.letter(symbol)).unwrap_or(END)
    }

    /// The slots at which these suffixes' prefixes end.
    fn slots_of(&self, suffixes: &[u32]) -> Vec<usize> {
        let tape = self.text.tape;
        if tape.document_count() == 1 {
            let last = tape.symbol_count();
            return suffixes.iter().map(|&suffix| last - suffix as usize).collect();
        }
        suffixes.iter().map(|&suffix| tape.mirror(suffix as usize)).collect()
    }
}
