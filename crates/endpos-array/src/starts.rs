/// The slots at which a string starts, for a structure that keeps them in a range of an array.
#[derive(Clone)]
pub struct Starts<'a> {
    only: Option<usize>,
    stored: std::slice::Iter<'a, u32>,
    /// How far after its start each stored slot is.
    shift: usize,
}

impl<'a> Starts<'a> {
    /// The slots that are `shift` before the stored ones.
    #[inline]
    pub fn before(stored: &'a [u32], shift: usize) -> Self {
        Self { only: None, stored: stored.iter(), shift }
    }

    /// A single slot.
    #[inline]
    pub fn one(slot: usize) -> Self {
        Self { only: Some(slot), ..Self::before(&[], 0) }
    }
}

impl Iterator for Starts<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        match self.stored.next() {
            Some(&slot) => Some(slot as usize - self.shift),
            None => self.only.take(),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.stored.len() + self.only.iter().len();
        (len, Some(len))
    }
}

impl ExactSizeIterator for Starts<'_> {}
