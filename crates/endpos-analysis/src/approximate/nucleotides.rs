//! Approximate search for patterns as people write them, with IUPAC codes and on both strands.

use endpos_core::internal::query::ShardList;

use super::{ApproximateOccurrence, ApproximatePattern, in_order};
use crate::strands::{check_letters, merged};
use crate::{BothStrands, Error, Matcher, Options, Pattern, Strand, Symbol};

/// Searches an index or shards with mismatches, and for DNA and RNA also with IUPAC codes and on both
/// strands. Those two let `T` and `U` match each other.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{ApproximateSearch, Options, Strand, SuffixArray};
///
/// let genome = SuffixArray::new("GATTACAGGCTGAAATC")?;
/// let search = ApproximateSearch::new(&genome, 1).iupac(true)?.both_strands(true)?;
/// let found = search.occurrences("GAYTACA", &Options::new())?.collect::<Result<Vec<_>, _>>()?;
/// let found = found.iter().map(|own| (own.position.offset, own.strand, own.mismatches));
/// assert!(found.eq([(0, Strand::Forward, 0), (10, Strand::Reverse, 1)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub struct ApproximateSearch<'a, M> {
    index: &'a M,
    mismatches: usize,
    has_codes: bool,
    both_strands: bool,
    /// With either of those: the strands, and which ASCII letters the text has, as bits.
    letters: Option<(BothStrands<'a, M>, u128)>,
}

crate::opaque_debug!(ApproximateSearch<'a, M>);

impl<'a, M: Matcher> ApproximateSearch<'a, M> {
    /// A search that allows so many substitutions, of any symbols. O(1).
    pub fn new(index: &'a M, mismatches: usize) -> Self {
        Self { index, mismatches, has_codes: false, both_strands: false, letters: None }
    }

    /// Lets a pattern's IUPAC code match each base that it stands for, and itself. A code in the text
    /// is a mismatch for any other, so the `N`s of a gap match only `N`.
    ///
    /// # Errors
    ///
    /// [`NotNucleotides`](crate::ErrorKind::NotNucleotides) if it is turned on and the symbols are tokens.
    pub fn iupac(self, has_codes: bool) -> Result<Self, Error> {
        Self { has_codes, ..self }.of_nucleotides()
    }

    /// Also searches for each pattern's reverse complement, as [`BothStrands`] does.
    ///
    /// # Errors
    ///
    /// As for [`iupac`](Self::iupac).
    pub fn both_strands(self, both_strands: bool) -> Result<Self, Error> {
        Self { both_strands, ..self }.of_nucleotides()
    }

    fn of_nucleotides(mut self) -> Result<Self, Error> {
        if !(self.has_codes || self.both_strands) {
            return Ok(Self { letters: None, ..self });
        }
        check_letters::<M::Symbol>()?;
        self.letters.get_or_insert_with(|| {
            let occurs = |&letter: &u8| {
                M::Symbol::from_number(letter.into())
                    .is_some_and(|own| ShardList::of(self.index).contains(&[own]))
            };
            let present = (0..128).filter(occurs).map(|letter| 1u128 << letter).sum();
            (BothStrands::new(self.index), present)
        });
        Ok(self)
    }

    /// A pattern's occurrences in order, lazily. The budget is for one strand's list of those in one
    /// shard; without room for that, the text is scanned.
    ///
    /// # Errors
    ///
    /// [`NotNucleotides`](crate::ErrorKind::NotNucleotides) if the search is of nucleotides, and a
    /// letter is neither an IUPAC code nor a gap. An item is an error if the search is cancelled.
    pub fn occurrences<'o, P: Pattern<M::Symbol>>(
        &self,
        pattern: P,
        options: &'o Options<'o>,
    ) -> Result<impl Iterator<Item = Result<ApproximateOccurrence, Error>> + use<'a, 'o, M, P>, Error>
    where
        'a: 'o,
    {
        let mut strands = Vec::new();
        match &self.letters {
            None => strands.push((ApproximatePattern::new(pattern), Strand::Forward)),
            Some((both, present)) => {
                let forward = pattern.symbols();
                // This also checks the letters.
                let reverse = both.reverse_complement(&*forward)?;
                strands.push((self.sets_of(&forward, *present), Strand::Forward));
                strands.extend(
                    self.both_strands.then(|| (self.sets_of(&reverse, *present), Strand::Reverse)),
                );
            }
        }
        let list =
            |(pattern, strand)| in_order(self.index, pattern, self.mismatches, strand, options);
        Ok(merged(strands.into_iter().map(list).collect()))
    }

    /// What each of these codes matches. Letters that the text lacks are left out, so that most
    /// patterns stay plain.
    fn sets_of(&self, codes: &[M::Symbol], present: u128) -> ApproximatePattern<M::Symbol> {
        let letters_of = |&symbol: &M::Symbol| {
            let code = symbol.into() as u8;
            let upper = code.to_ascii_uppercase();
            let others =
                if self.has_codes || b"TU".contains(&upper) { bases_of(upper) } else { b"" };
            let in_case =
                move |&base: &u8| if code == upper { base } else { base.to_ascii_lowercase() };
            let letters = others.iter().map(in_case).chain([code]);
            let letters = letters.filter(move |&letter| present >> letter & 1 == 1);
            letters.filter_map(|letter| M::Symbol::from_number(letter.into()))
        };
        if codes.iter().any(|code| letters_of(code).nth(1).is_some()) {
            return ApproximatePattern::from_sets(
                codes.iter().map(|own| Vec::from_iter(letters_of(own))),
            );
        }
        // A code without any letter is not in the text, and so is a mismatch as it stands.
        let only_letter = |code: &M::Symbol| letters_of(code).next().unwrap_or(*code);
        ApproximatePattern::new(Vec::from_iter(codes.iter().map(only_letter)))
    }
}

/// The bases that an upper-case IUPAC code stands for, beside itself.
fn bases_of(code: u8) -> &'static [u8] {
    match code {
        b'T' => b"U",
        b'U' => b"T",
        b'R' => b"AG",
        b'Y' => b"CTU",
        b'S' => b"CG",
        b'W' => b"ATU",
        b'K' => b"GTU",
        b'M' => b"AC",
        b'B' => b"CGTU",
        b'D' => b"AGTU",
        b'H' => b"ACTU",
        b'V' => b"ACG",
        b'N' => b"ACGTU",
        _ => b"",
    }
}
