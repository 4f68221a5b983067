//! A pattern is on the reverse strand where its reverse complement is on the stored one. So an
//! index of one strand answers for both, with two searches.

use endpos_core::SymbolType;
use endpos_core::internal::error::Fault;
use endpos_core::internal::query::ShardList;
use endpos_core::internal::text::complement;

use crate::{Error, ErrorKind, Matcher, Pattern, Position, Symbol, earliest_occurrences};

/// One of the two strands of DNA or RNA. The forward one sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The one that is indexed, written `+`.
    Forward,
    /// Its reverse complement, written `-`.
    Reverse,
}

/// Searches both strands of DNA or RNA, in an index or shards of one strand. Each method costs
/// twice what it does on one strand.
///
/// A position is always on the forward strand, at the occurrence's left end. A pattern that is its
/// own reverse complement is found on both strands.
///
/// Each method fails with [`NotNucleotides`](ErrorKind::NotNucleotides) if the symbols are tokens,
/// or a pattern has a letter that is neither an IUPAC code nor a gap.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{BothStrands, Strand, SuffixArray};
///
/// let genome = SuffixArray::new("GATTACATC")?;
/// let strands = BothStrands::new(&genome);
/// assert_eq!(strands.count_many(["GAT", "TTA"])?, [[1, 1], [1, 0]]);
///
/// let sites = strands.earliest_occurrences("GAT", usize::MAX)?;
/// let sites = sites.iter().map(|&(at, strand)| (at.offset, strand));
/// assert!(sites.eq([(0, Strand::Forward), (6, Strand::Reverse)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub struct BothStrands<'a, M> {
    index: &'a M,
    is_rna: bool,
}

#[expect(clippy::missing_errors_doc, reason = "the type says it for all of them")]
impl<'a, M: Matcher> BothStrands<'a, M> {
    /// Takes the text for RNA if it has a `U` and no `T`, and otherwise for DNA. It searches for
    /// four letters.
    pub fn new(index: &'a M) -> Self {
        let has = |letters: &[u8]| {
            let mut symbols = letters.iter().filter_map(|&own| M::Symbol::from_number(own.into()));
            symbols.any(|symbol| ShardList::of(index).contains(&[symbol]))
        };
        Self { index, is_rna: has(b"Uu") && !has(b"Tt") }
    }

    /// What stands in the text where the pattern is on the reverse strand. Each letter keeps its
    /// case. O(its length).
    pub fn reverse_complement(
        &self,
        pattern: impl Pattern<M::Symbol>,
    ) -> Result<Vec<M::Symbol>, Error> {
        let refuse = |reason: String| Fault::refused(ErrorKind::NotNucleotides, reason);
        if matches!(SymbolType::of::<M::Symbol>(), SymbolType::U16 | SymbolType::U32) {
            return Err(refuse("tokens have no other strand".into()));
        }
        let pair = |symbol: M::Symbol| {
            let number: u32 = symbol.into();
            let pair = u8::try_from(number).ok().and_then(|own| complement(own, self.is_rna));
            pair.and_then(|pair| M::Symbol::from_number(pair.into())).ok_or_else(|| {
                let letter = match u8::try_from(number) {
                    Ok(byte) => byte.escape_ascii().to_string(),
                    Err(_) => {
                        char::from_u32(number).unwrap_or_default().escape_default().to_string()
                    }
                };
                refuse(format!("`{letter}` is not a nucleotide, so it has no complement"))
            })
        };
        // Collecting results would start from an empty vector, and grow it for every pattern.
        let mut symbols = pattern.symbols().into_owned();
        symbols.reverse();
        for symbol in &mut symbols {
            *symbol = pair(*symbol)?;
        }
        Ok(symbols)
    }

    /// How often each pattern occurs on the forward strand, and on the reverse one.
    pub fn count_many(
        &self,
        patterns: impl IntoIterator<Item: Pattern<M::Symbol>>,
    ) -> Result<Vec<[usize; 2]>, Error> {
        let mut failure = None;
        let both = patterns.into_iter().map_while(|pattern| {
            let forward = pattern.symbols().into_owned();
            let reverse = self.reverse_complement(&forward).map_err(|error| failure = Some(error));
            Some([forward, reverse.ok()?])
        });
        let counts = ShardList::of(self.index).count_many(both.flatten());
        failure.map_or_else(|| Ok(counts.as_chunks().0.to_vec()), Err)
    }

    /// The first `limit` occurrences on either strand, by position and then by strand.
    pub fn earliest_occurrences(
        &self,
        pattern: impl Pattern<M::Symbol>,
        limit: usize,
    ) -> Result<Vec<(Position, Strand)>, Error> {
        let mut found =
            self.on_each(pattern, |own| earliest_occurrences(self.index, own, limit))?;
        // They are two sorted runs, which this sort merges.
        found.sort();
        found.truncate(limit);
        Ok(found)
    }

    /// The last occurrence on either strand, in the same order.
    pub fn rfind(
        &self,
        pattern: impl Pattern<M::Symbol>,
    ) -> Result<Option<(Position, Strand)>, Error> {
        Ok(self.on_each(pattern, |own| ShardList::of(self.index).rfind(own))?.into_iter().max())
    }

    /// What `search` finds on the forward strand, and then on the reverse one.
    fn on_each<P: IntoIterator<Item = Position>>(
        &self,
        pattern: impl Pattern<M::Symbol>,
        search: impl Fn(&[M::Symbol]) -> P,
    ) -> Result<Vec<(Position, Strand)>, Error> {
        let forward = &*pattern.symbols();
        let reverse = self.reverse_complement(forward)?;
        let on = |strand, symbols| search(symbols).into_iter().map(move |at| (at, strand));
        Ok(on(Strand::Forward, forward).chain(on(Strand::Reverse, &reverse)).collect())
    }
}

crate::opaque_debug!(BothStrands<'a, M>);
