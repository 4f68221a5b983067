/// What a sequence is made of, which decides the complement of `A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NucleicAcid {
    /// `A` pairs with `T`.
    Dna,
    /// `A` pairs with `U`.
    Rna,
}

impl NucleicAcid {
    /// The letter that pairs with an IUPAC code or a gap, in the same case, or `None` for any
    /// other. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::NucleicAcid;
    ///
    /// assert_eq!(NucleicAcid::Rna.complement(b'a'), Some(b'u'));
    /// assert_eq!(NucleicAcid::Dna.complement(b'E'), None);
    ///
    /// let other_strand = b"AAGN".iter().rev().map(|&letter| NucleicAcid::Dna.complement(letter));
    /// assert_eq!(other_strand.collect::<Option<Vec<_>>>(), Some(b"NCTT".to_vec()));
    /// ```
    pub fn complement(self, letter: u8) -> Option<u8> {
        endpos_core::internal::text::complement(letter, self == Self::Rna)
    }
}
