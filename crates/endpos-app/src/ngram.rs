//! Predicting what follows a prompt.

use endpos::analysis::NgramModel;
use endpos::{Options, Shards};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::continuations;

use crate::any::each;
use crate::symbols::Variant;
use crate::{Indexes, Result, Stream, Symbols, Text};

impl Indexes {
    /// `len` symbols to follow a prompt, drawn from n-grams of at most `max_n` symbols.
    pub fn sample(
        &self,
        prompt: &Symbols<'_>,
        len: usize,
        max_n: usize,
        seed: u64,
        options: &Options<'_>,
    ) -> Result<Symbols<'static>> {
        fn draw<S: Variant>(
            model: NgramModel<'_, Shards<S>>,
            prompt: &Symbols<'_>,
            len: usize,
            seed: u64,
            monitor: Monitor<'_>,
        ) -> Result<Symbols<'static>> {
            monitor.holding(len.saturating_mul(size_of::<S>()))?;
            let mut drawn = Vec::new();
            for symbol in model.sample(prompt.typed(), seed).take(len) {
                monitor.check_cancelled()?;
                drawn.push(symbol);
            }
            Ok(S::wrap(drawn))
        }
        each!(shards = &self.shards => {
            draw(NgramModel::new(&**shards).max_n(max_n), prompt, len, seed, Monitor::new(options))
        })
    }
}

/// [`Continuations::most_frequent`](endpos::Continuations::most_frequent) for symbols' numbers. The
/// counts of one number are summed, so those of several shards may be given together.
pub fn most_frequent(counts: Vec<(u32, usize)>, k: usize) -> Vec<(u32, usize)> {
    continuations(counts.into_iter()).most_frequent(k)
}

impl Text {
    /// The number of each symbol of each document, in the order of their scores.
    pub fn numbers(&self) -> Stream<'_, u32> {
        fn numbers<S: Variant>(text: &endpos::Text<S>) -> Stream<'_, u32> {
            Box::new(text.documents().flatten().map(|&symbol| symbol.into()))
        }
        each!(text = &self.0 => numbers(text))
    }
}
