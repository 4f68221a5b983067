use std::marker::PhantomData;

use endpos_core::Symbol;
use endpos_storage::equal_mask;

use super::state::State;

/// How a few transitions are packed into `WORDS` words: their symbols first, side by side for one
/// vector compare, then their targets.
///
/// Places fill from the front. An unused place is all zeros, and a zero target means none, so a row
/// needs no count, and the zero symbol is not special.
pub(super) struct Row<S, const WORDS: usize>(PhantomData<S>);

impl<S: Symbol, const WORDS: usize> Row<S, WORDS> {
    const WIDTH: usize = size_of::<S>();
    const PER_WORD: usize = 4 / Self::WIDTH;
    pub(super) const CAPACITY: usize = WORDS * 4 / (Self::WIDTH + 4);
    /// The word of the first target.
    const TARGETS: usize = WORDS - Self::CAPACITY;

    /// The target of `symbol`.
    #[inline(always)]
    pub(super) fn get(words: &[u32; WORDS], symbol: S) -> Option<State> {
        State::from_word(*words.get(Self::TARGETS + Self::place(words, symbol))?)
    }

    /// The target of `symbol`, or the last place's if the row lacks it.
    #[inline(always)]
    pub(super) fn guess(words: &[u32; WORDS], symbol: S) -> State {
        State::of_word(words[Self::TARGETS + Self::place(words, symbol).min(Self::CAPACITY - 1)])
    }

    /// Changes the target of a transition that the row has.
    #[inline(always)]
    pub(super) fn redirect(words: &mut [u32; WORDS], symbol: S, target: State) {
        words[Self::TARGETS + Self::place(words, symbol)] = target.to_word();
    }

    #[inline(always)]
    pub(super) fn is_full(words: &[u32; WORDS]) -> bool {
        words[WORDS - 1] != 0
    }

    #[inline(always)]
    pub(super) fn len(words: &[u32; WORDS]) -> usize {
        let targets = words[Self::TARGETS..].iter();
        targets.filter(|&&target| target != 0).count()
    }

    /// Adds a transition to a row that is not full and lacks `symbol`.
    #[inline(always)]
    pub(super) fn push(words: &mut [u32; WORDS], symbol: S, target: State) {
        let place = Self::len(words);
        words[place / Self::PER_WORD] |= symbol.into() << Self::shift(place);
        words[Self::TARGETS + place] = target.to_word();
    }

    /// The row of as many transitions as fit. How many there are cannot be predicted, so every
    /// place is written.
    #[inline(always)]
    pub(super) fn of(transitions: &[(S, impl Copy + Into<u32>)]) -> [u32; WORDS] {
        let mut words = [0; WORDS];
        let Some(last) = transitions.len().checked_sub(1) else { return words };
        for place in 0..Self::CAPACITY {
            let (symbol, target) = transitions[place.min(last)];
            let mask = u32::from(place <= last).wrapping_neg();
            words[place / Self::PER_WORD] |= (symbol.into() & mask) << Self::shift(place);
            words[Self::TARGETS + place] = target.into() & mask;
        }
        words
    }

    /// Every transition, in the order of insertion.
    #[inline]
    pub(super) fn iter(words: &[u32; WORDS]) -> impl Iterator<Item = (S, State)> {
        (0..Self::CAPACITY).map_while(|place| {
            let target = State::from_word(words[Self::TARGETS + place])?;
            let number = words[place / Self::PER_WORD] >> Self::shift(place);
            let symbol = S::from_number(number & (u32::MAX >> (32 - 8 * Self::WIDTH)))?;
            Some((symbol, target))
        })
    }

    /// Whether words from a file are what pushing their transitions would give.
    pub(super) fn is_sound(words: &[u32; WORDS]) -> bool {
        let mut pushed = [0; WORDS];
        Self::iter(words).for_each(|(symbol, target)| Self::push(&mut pushed, symbol, target));
        pushed == *words
    }

    /// Where in its word a place's symbol is, such that places follow each other in memory.
    #[inline(always)]
    fn shift(place: usize) -> usize {
        let place = place % Self::PER_WORD;
        if cfg!(target_endian = "little") {
            8 * Self::WIDTH * place
        } else {
            8 * Self::WIDTH * (Self::PER_WORD - 1 - place)
        }
    }

    /// The first place that holds `symbol`; `CAPACITY` or more if none does.
    #[inline(always)]
    fn place(words: &[u32; WORDS], symbol: S) -> usize {
        let mut equal = 0;
        for vector in 0..Self::TARGETS.div_ceil(4) {
            let vector_words: [u32; 4] = std::array::from_fn(|word| words[4 * vector + word]);
            let found = equal_mask(bytemuck::cast(vector_words), symbol);
            equal |= found << (vector * 4 * Self::PER_WORD);
        }
        equal.trailing_zeros() as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The vector search against a plain scan, with symbols that resemble parts of the targets.
    fn search_agrees_with_a_scan<S: Symbol, const WORDS: usize>() {
        let numbers = [3, 0, 255, 1, 128, 256, 2, 65_535, 32_768, 65_536, u32::MAX];
        let numbers = numbers.into_iter().chain(4..20);
        let symbols: Vec<S> = numbers.filter_map(S::from_number).collect();
        for rotation in 0..symbols.len() {
            let mut words = [0; WORDS];
            let mut model = Vec::new();
            for &added in symbols.iter().cycle().skip(rotation) {
                for &symbol in &symbols {
                    let scanned = model.iter().find(|&&(s, _)| s == symbol).map(|&(_, t)| t);
                    assert_eq!(Row::<S, WORDS>::get(&words, symbol), scanned);
                }
                assert!(Row::<S, WORDS>::iter(&words).eq(model.iter().copied()));
                if Row::<S, WORDS>::is_full(&words) {
                    break;
                }
                model.push((added, State::prefix(model.len())));
                Row::<S, WORDS>::push(&mut words, added, model[model.len() - 1].1);
            }
            assert_eq!(model.len(), Row::<S, WORDS>::CAPACITY);
        }
    }

    #[test]
    fn every_width_and_size() {
        search_agrees_with_a_scan::<u8, 5>();
        search_agrees_with_a_scan::<u16, 5>();
        search_agrees_with_a_scan::<u32, 5>();
        search_agrees_with_a_scan::<char, 5>();
        search_agrees_with_a_scan::<u8, 16>();
        search_agrees_with_a_scan::<u16, 16>();
        search_agrees_with_a_scan::<u32, 16>();
        search_agrees_with_a_scan::<char, 16>();
    }
}
