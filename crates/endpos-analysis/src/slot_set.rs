/// A set of numbers below a bound, with successor queries: a hierarchical bitset.
///
/// Level 0 has a bit for each number. Each higher level has a bit for each word of the level below,
/// which is set exactly if that word is not zero. So a change or a search takes a step for each
/// level, of which there are at most six. The set {1, 13}, with words of 4 bits:
///
/// ```text
/// level 1   1    0    0    1
/// level 0   0100 0000 0000 0100
/// ```
///
/// A search from 2 finds nothing in the rest of its word. One level up, it finds that word 3 is the
/// next with any bit set, and goes down to that word's first bit, 13.
#[derive(Clone)]
pub(crate) struct SlotSet {
    levels: Vec<Vec<u64>>,
}

const WORD: usize = u64::BITS as usize;

impl SlotSet {
    pub(crate) fn new(bound: usize) -> Self {
        let words = |&bits: &usize| (bits > 1).then(|| bits.div_ceil(WORD));
        let lens = std::iter::successors(Some(bound.div_ceil(WORD)), words);
        Self { levels: lens.map(|len| vec![0; len]).collect() }
    }

    /// About the bytes that a set with this bound takes.
    pub(crate) fn bytes_for(bound: usize) -> usize {
        bound / 8 + bound / 8 / (WORD - 1)
    }

    #[inline]
    pub(crate) fn insert(&mut self, mut number: usize) {
        for level in &mut self.levels {
            let word = level[number / WORD];
            level[number / WORD] = word | 1 << (number % WORD);
            // The levels above already know of a word that was not zero.
            if word != 0 {
                return;
            }
            number /= WORD;
        }
    }

    /// Empties the set, given every number in it. The time depends on those, and not on the bound.
    pub(crate) fn clear(&mut self, numbers: &[u32]) {
        for &number in numbers {
            let mut number = number as usize;
            for level in &mut self.levels {
                number /= WORD;
                // Every number goes, so whole words can be zeroed. If this one is zero already, an
                // earlier number has cleared it and the words above it.
                if std::mem::take(&mut level[number]) == 0 {
                    break;
                }
            }
        }
    }

    /// The least number in the set from `start` on.
    #[inline]
    pub(crate) fn next_from(&self, mut start: usize) -> Option<usize> {
        for (height, level) in self.levels.iter().enumerate() {
            let rest = level.get(start / WORD)? >> (start % WORD);
            if rest != 0 {
                // A bit at this height names a word below that is not zero. Follow first bits down.
                let least =
                    |at, level: &Vec<u64>| at * WORD + u64::trailing_zeros(level[at]) as usize;
                let found = start + rest.trailing_zeros() as usize;
                return Some(self.levels[..height].iter().rfold(found, least));
            }
            // This word has no more, so ask the level above about the words after it.
            start = start / WORD + 1;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::SlotSet;

    #[test]
    fn successors_agree_with_a_scan() {
        for bound in [0, 1, 64, 65, 4096, 4097, 300_000] {
            let mut set = SlotSet::new(bound);
            for step in [1, 63, 4095, 270_000] {
                let numbers: Vec<u32> = (0..bound as u32).rev().step_by(step).collect();
                numbers.iter().for_each(|&number| set.insert(number as usize));
                for start in (0..bound + 70).step_by(bound / 500 + 1) {
                    let after = numbers.partition_point(|&number| number as usize >= start);
                    let expected = numbers[..after].last().map(|&number| number as usize);
                    assert_eq!(set.next_from(start), expected);
                }
                set.clear(&numbers);
                assert_eq!(set.next_from(0), None);
            }
        }
    }
}
