use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use endpos_storage::thread_count;

use super::options::Flag;
use crate::error::Cause;
use crate::error::check_size;
use crate::text::Tape;
use crate::{Error, Options, Progress, SubstringIndex, Symbol};

/// How work obeys its [`Options`]: it reports progress, stops once it is cancelled, and keeps count
/// of its memory.
///
/// The count follows the call stack. A step that holds a table calls [`holding`](Self::holding) and
/// passes the new monitor down, so the bytes are given back when that copy goes out of scope.
#[derive(Clone, Copy)]
pub struct Monitor<'a> {
    options: &'a Options<'a>,
    /// Bytes that the callers of this step hold meanwhile.
    held: usize,
}

impl<'a> Monitor<'a> {
    /// Steps between two reports: a few milliseconds of work.
    pub(super) const STRIDE: usize = 1 << 16;

    /// The monitor for these options.
    pub fn new(options: &'a Options<'a>) -> Self {
        Self { options, held: options.held }
    }

    /// The monitor for indexing a tape, which is held throughout.
    ///
    /// # Errors
    ///
    /// If the tape is past the size limit, over the budget, or from a damaged file.
    pub fn for_tape<S: Symbol>(options: &'a Options<'a>, tape: &Tape<S>) -> Result<Self, Error> {
        check_size(tape.slots().len() as u64)?;
        tape.check_documents()?;
        Self::new(options).holding(tape.bytes())?.holding_alphabet(tape.slots())
    }

    /// Holds the tables with an entry for each distinct symbol, if those may be many.
    fn holding_alphabet<S: Symbol>(self, symbols: &[S]) -> Result<Self, Error> {
        const FEW: usize = 1 << 16;
        const BYTES: usize = 60;
        if size_of::<S>() < 4 || self.options.budget.is_none() || symbols.len() <= FEW {
            return Ok(self);
        }
        // Linear counting: n distinct symbols leave a share of exp(-n / bits) of the bits unset.
        let bits = symbols.len().next_power_of_two().min(1 << 27);
        let mut words = vec![0u64; bits / 64];
        for &symbol in symbols {
            let hash = u64::from(symbol.into()).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let bit =
                ((hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize % bits;
            words[bit / 64] |= 1 << (bit % 64);
        }
        let unset: u32 = words.iter().map(|word| word.count_zeros()).sum();
        let distinct = (bits as f64 * (bits as f64 / f64::from(unset)).ln()) as usize;
        self.holding(distinct.min(symbols.len()).saturating_sub(FEW).saturating_mul(BYTES))
    }

    /// The monitor for converting an index, which is held throughout.
    ///
    /// # Errors
    ///
    /// If the index is over the budget, or its text is from a damaged file.
    pub fn for_index(options: &'a Options<'a>, index: &impl SubstringIndex) -> Result<Self, Error> {
        index.__check_documents()?;
        Self::new(options).holding(index.memory_usage().total())
    }

    /// Options that share the flag that cancels them. They borrow nothing, so they can go to a
    /// thread that outlives its caller.
    pub fn cancelled_by(flag: Arc<AtomicBool>) -> Options<'static> {
        Options { cancel: Some(Flag::Shared(flag)), ..Options::new() }
    }

    /// Options under which the work on a text of any size is cut into sections, so that tests
    /// reach that code.
    pub fn in_sections() -> Options<'static> {
        Options { in_sections: true, ..Options::new() }
    }

    /// Whether these are [those options](Self::in_sections), under which blocks are tiny too.
    pub fn is_in_sections(self) -> bool {
        self.options.in_sections
    }

    /// What [`Options::links`] has asked for, if anything.
    pub fn links(self) -> Option<bool> {
        self.options.links
    }

    /// What [`Options::sample_rate`] has asked for, if anything.
    pub fn sample_rate(self) -> Option<usize> {
        self.options.sample_rate
    }

    /// Runs work that only options or a damaged index can stop, and so gives its result as it is.
    pub fn without_options<T>(work: impl FnOnce(&Options<'_>) -> Result<T, Error>) -> T {
        work(&Options::new()).unwrap_or_else(|error| panic!("{error}"))
    }

    /// The monitor for steps that run while `bytes` more are held.
    ///
    /// # Errors
    ///
    /// If that is over the budget.
    pub fn holding(self, bytes: usize) -> Result<Self, Error> {
        let held = self.held.saturating_add(bytes);
        match self.options.budget {
            Some(budget) if held > budget => {
                Err(Error::new(Cause::OverBudget { needed: held, budget }))
            }
            _ => Ok(Self { held, ..self }),
        }
    }

    /// The bytes that are left of the budget.
    pub fn room(self) -> usize {
        self.options.budget.map_or(usize::MAX, |budget| budget.saturating_sub(self.held))
    }

    /// Options that pass this monitor on, for work that starts from options.
    pub fn remaining(self) -> Options<'a> {
        Options { held: self.held, ..self.options.clone() }
    }

    /// The same options with a budget of their own, of which nothing is held.
    pub fn with_room<'o>(options: &Options<'o>, bytes: usize) -> Options<'o> {
        Options { held: 0, budget: Some(bytes), ..options.clone() }
    }

    /// Into how many sections to cut so many steps, where joining their results has a cost: one for
    /// each thread that has enough to do.
    pub fn section_count(self, steps: usize) -> usize {
        match steps / Self::STRIDE {
            _ if self.options.in_sections => 3,
            0 | 1 => 1,
            most => most.min(thread_count()),
        }
    }

    /// Reports progress.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn report(self, phase: &'static str, done: usize, total: usize) -> Result<(), Error> {
        if let Some(report) = &self.options.progress {
            let (done, total) = (done as u64, total as u64);
            report(Progress { phase, done, total });
        }
        self.check_cancelled()
    }

    /// Looks at the flag without reporting.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn check_cancelled(self) -> Result<(), Error> {
        match &self.options.cancel {
            Some(flag) if flag.get().load(Ordering::Relaxed) => Err(Error::new(Cause::Cancelled)),
            _ => Ok(()),
        }
    }

    /// Runs `work` on consecutive pieces of `0..total`, reporting around each.
    ///
    /// # Errors
    ///
    /// If `work` fails or is cancelled.
    #[inline]
    pub fn in_pieces(
        self,
        phase: &'static str,
        total: usize,
        mut work: impl FnMut(Range<usize>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for start in (0..total).step_by(Self::STRIDE) {
            self.report(phase, start, total)?;
            work(start..total.min(start + Self::STRIDE))?;
        }
        self.report(phase, total, total)
    }

    /// Runs `step` on each of `0..total` in order, reporting now and then.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    #[inline]
    pub fn each(
        self,
        phase: &'static str,
        total: usize,
        mut step: impl FnMut(usize),
    ) -> Result<(), Error> {
        self.in_pieces(phase, total, |piece| {
            piece.for_each(&mut step);
            Ok(())
        })
    }
}
