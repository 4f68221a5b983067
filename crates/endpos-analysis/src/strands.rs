//! A pattern is on the reverse strand where its reverse complement is on the stored one. So an
//! index of one strand answers for both, with two searches.

use endpos_core::internal::error::Fault;
use endpos_core::internal::query::{Primitives, ShardList};
use endpos_core::internal::text::complement;
use endpos_core::{SubstringIndex, SymbolType};

use crate::earliest::in_order;
use crate::{Error, ErrorKind, Matcher, Options, Pattern, Position, Symbol};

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
/// own reverse complement is found on both strands. `T` and `U` match each other, since reversing
/// the complement could not tell which of them was meant.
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
    pub(crate) has_t: bool,
    pub(crate) has_u: bool,
}

#[expect(clippy::missing_errors_doc, reason = "the type says it for all of them")]
impl<'a, M: Matcher> BothStrands<'a, M> {
    /// Looks whether the text has `T`, `U` or both, which takes a search for four letters.
    pub fn new(index: &'a M) -> Self {
        let has = |letters: &[u8]| {
            let mut symbols = letters.iter().filter_map(|&own| M::Symbol::from_number(own.into()));
            symbols.any(|symbol| ShardList::of(index).contains(&[symbol]))
        };
        Self { index, has_t: has(b"Tt"), has_u: has(b"Uu") }
    }

    /// What stands in the text where the pattern is on the reverse strand. Each letter keeps its
    /// case. `A` pairs with `U` if the text has a `U` and no `T`. O(its length).
    pub fn reverse_complement(
        &self,
        pattern: impl Pattern<M::Symbol>,
    ) -> Result<Vec<M::Symbol>, Error> {
        check_letters::<M::Symbol>()?;
        let pair = |symbol: M::Symbol| {
            let number: u32 = symbol.into();
            let pair = u8::try_from(number).ok().and_then(|own| complement(own, self.is_rna()));
            pair.and_then(|pair| M::Symbol::from_number(pair.into())).ok_or_else(|| {
                let letter = match u8::try_from(number) {
                    Ok(byte) => byte.escape_ascii().to_string(),
                    Err(_) => {
                        char::from_u32(number).unwrap_or_default().escape_default().to_string()
                    }
                };
                Fault::refused(
                    ErrorKind::NotNucleotides,
                    format!("`{letter}` is not a nucleotide or an IUPAC code"),
                )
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

    /// Whether a pattern occurs on either strand.
    pub fn contains(&self, pattern: impl Pattern<M::Symbol>) -> Result<bool, Error> {
        let spellings =
            self.on_each(pattern, |own| ShardList::of(self.index).contains(own).then_some(()))?;
        Ok(!spellings.is_empty())
    }

    /// How often each pattern occurs on the forward strand, and on the reverse one.
    pub fn count_many(
        &self,
        patterns: impl IntoIterator<Item: Pattern<M::Symbol>>,
    ) -> Result<Vec<[usize; 2]>, Error> {
        let mut failure = None;
        let both = patterns.into_iter().map_while(|pattern| {
            self.strands_of(pattern).map_err(|error| failure = Some(error)).ok()
        });
        let shards = ShardList::of(self.index);
        let counts: Vec<usize> = if self.has_t && self.has_u {
            let count = |own| self.spellings(own).iter().map(|own| shards.count(own)).sum();
            both.flatten().map(count).collect()
        } else {
            shards.count_many(both.flatten())
        };
        failure.map_or_else(|| Ok(counts.as_chunks().0.to_vec()), Err)
    }

    /// The first `limit` occurrences on either strand, by position and then by strand.
    pub fn earliest_occurrences(
        &self,
        pattern: impl Pattern<M::Symbol>,
        limit: usize,
    ) -> Result<Vec<(Position, Strand)>, Error> {
        in_order_on_strands(self, pattern, limit, &Options::new())?.collect()
    }

    /// The last occurrence on either strand, in the same order.
    pub fn rfind(
        &self,
        pattern: impl Pattern<M::Symbol>,
    ) -> Result<Option<(Position, Strand)>, Error> {
        Ok(self.on_each(pattern, |own| ShardList::of(self.index).rfind(own))?.into_iter().max())
    }

    /// What `search` finds on the forward strand, and then on the reverse one.
    fn on_each<P: IntoIterator>(
        &self,
        pattern: impl Pattern<M::Symbol>,
        search: impl Fn(&[M::Symbol]) -> P,
    ) -> Result<Vec<(P::Item, Strand)>, Error> {
        let mut found = Vec::new();
        for (own, strand) in
            self.strands_of(pattern)?.into_iter().zip([Strand::Forward, Strand::Reverse])
        {
            for spelling in self.spellings(own) {
                found.extend(search(&spelling).into_iter().map(|at| (at, strand)));
            }
        }
        Ok(found)
    }

    pub(crate) fn is_rna(&self) -> bool {
        self.has_u && !self.has_t
    }

    /// The pattern and its reverse complement, both with the text's choice of `T` or `U`.
    fn strands_of(&self, pattern: impl Pattern<M::Symbol>) -> Result<[Vec<M::Symbol>; 2], Error> {
        let mut forward = pattern.symbols().into_owned();
        let reverse = self.reverse_complement(&forward)?;
        respell(&mut forward, self.is_rna());
        Ok([forward, reverse])
    }

    /// What to search for in place of a pattern: itself, unless the text has both `T` and `U`.
    ///
    /// Then it is each way to choose between them that occurs. They are found by walking the index,
    /// which drops a choice as soon as it fails, so `k` such letters do not cost `2^k` searches.
    fn spellings(&self, pattern: Vec<M::Symbol>) -> Vec<Vec<M::Symbol>> {
        if !(self.has_t && self.has_u) || pattern.is_empty() {
            return vec![pattern];
        }
        let mut spellings = Vec::new();
        let indexes = ShardList::of(self.index).indexes().iter().map(SubstringIndex::__primitives);
        for index in indexes.filter(|index| index.documents().document_count() > 0) {
            let choices = |at: usize| [Some(pattern[at]), twin(pattern[at])].into_iter().flatten();
            let mut spelling = Vec::new();
            let mut waiting: Vec<_> = choices(0).map(|next| (index.empty_locus(), next)).collect();
            while let Some((locus, next)) = waiting.pop() {
                let Some(longer) = index.lengthen(locus, next) else { continue };
                spelling.truncate(locus.len);
                spelling.push(next);
                if longer.len == pattern.len() {
                    spellings.push(spelling.clone());
                } else {
                    waiting.extend(choices(longer.len).map(|next| (longer, next)));
                }
            }
        }
        // Several shards may have the same.
        spellings.sort_unstable();
        spellings.dedup();
        spellings
    }
}

/// Refuses tokens, which are not letters.
///
/// # Errors
///
/// [`NotNucleotides`](ErrorKind::NotNucleotides) for `u16` and `u32`.
pub fn check_letters<S: Symbol>() -> Result<(), Error> {
    match SymbolType::of::<S>() {
        SymbolType::U16 | SymbolType::U32 => Err(Fault::refused(
            ErrorKind::NotNucleotides,
            "tokens are not bases, so they have no other strand and no IUPAC codes",
        )),
        _ => Ok(()),
    }
}

/// Writes `U` for each `T` in RNA, and otherwise `T` for each `U`.
pub(crate) fn respell<S: Symbol>(letters: &mut [S], is_rna: bool) {
    let foreign = if is_rna { b'T' } else { b'U' };
    for symbol in letters {
        // The bit of 32 is the only difference between the cases.
        if (*symbol).into() & !32 == u32::from(foreign) {
            *symbol = twin(*symbol).unwrap_or(*symbol);
        }
    }
}

/// `U` for `T` and `T` for `U`, in the same case.
fn twin<S: Symbol>(symbol: S) -> Option<S> {
    let letter = u8::try_from(symbol.into()).ok().filter(|letter| b"TUtu".contains(letter))?;
    S::from_number((letter ^ (b'T' ^ b'U')).into())
}

/// [`BothStrands::earliest_occurrences`] one at a time, as [`in_order`] gives them.
///
/// # Errors
///
/// If the pattern is not nucleotides.
pub fn in_order_on_strands<'a, M: Matcher, P: Pattern<M::Symbol>>(
    strands: &BothStrands<'a, M>,
    pattern: P,
    limit: usize,
    options: &'a Options<'a>,
) -> Result<impl Iterator<Item = Result<(Position, Strand), Error>> + use<'a, M, P>, Error> {
    let spellings = strands.on_each(pattern, |own| Some(own.to_vec()))?;
    let list = |(spelling, strand)| {
        let positions = in_order(strands.index, spelling, limit, options);
        positions.map(move |at| Ok((at?, strand)))
    };
    let lists = spellings.into_iter().map(list);
    Ok(merged(lists.collect()).take(limit))
}

/// A few sorted lists as one. An error sorts first.
pub(crate) fn merged<T: Ord + Clone>(
    lists: Vec<impl Iterator<Item = Result<T, Error>>>,
) -> impl Iterator<Item = Result<T, Error>> {
    let mut lists = Vec::from_iter(lists.into_iter().map(Iterator::peekable));
    std::iter::from_fn(move || {
        let heads = lists.iter_mut().filter_map(|list| Some((list.peek()?.clone().ok(), list)));
        heads.min_by(|a, b| a.0.cmp(&b.0))?.1.next()
    })
}

crate::opaque_debug!(BothStrands<'a, M>);
