//! Counting the ones of a word. x86-64 has had an instruction for it since 2008, but not in the
//! baseline that programs are compiled for, so it is chosen at run time. Other targets' baselines
//! have what they will ever have.

#![allow(unsafe_code)]

/// A way to count that this processor has.
#[derive(Clone, Copy)]
pub(crate) struct Popcount {
    // Invariant: it is true only if the processor has been found to have `popcnt`.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    has_instruction: bool,
}

impl Popcount {
    /// The way that works everywhere.
    pub(crate) const PORTABLE: Self = Self { has_instruction: false };

    pub(crate) fn fastest() -> Self {
        #[cfg(target_arch = "x86_64")]
        return Self { has_instruction: std::arch::is_x86_feature_detected!("popcnt") };
        #[cfg(not(target_arch = "x86_64"))]
        Self::PORTABLE
    }

    /// The ones in two words.
    ///
    /// The branch always goes the same way, so it costs next to nothing. A function with a target
    /// feature could not be inlined into the generic loops that call this.
    #[inline(always)]
    pub(crate) fn ones(self, words: [u64; 2]) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.has_instruction {
            let [mut first, mut second] = words;
            // SAFETY: by the invariant the instruction exists, and it changes only its register and
            // the flags.
            unsafe {
                std::arch::asm!(
                    "popcnt {0}, {0}",
                    "popcnt {1}, {1}",
                    inout(reg) first,
                    inout(reg) second,
                    options(pure, nomem, nostack),
                );
            }
            return first + second;
        }
        u64::from(words[0].count_ones() + words[1].count_ones())
    }
}
