//! Match lengths alone, which are cheap to find and to send, and decide novelty.

use endpos_core::internal::{Monitor, Round, Wanted, round_len};

use crate::analysis::{Novelty, novelty};
use crate::{Error, Matcher, Options};

/// The length of the longest match that ends with each symbol of each query, end to end.
///
/// # Errors
///
/// If it is cancelled.
pub fn match_lengths<'q, M: Matcher>(
    index: &M,
    queries: impl Iterator<Item = &'q [M::Symbol]> + Clone,
    options: &Options<'_>,
) -> Result<Vec<usize>, Error> {
    let (monitor, total) = (Monitor::new(options), queries.clone().map(<[_]>::len).sum());
    let (mut lens, mut carry) = (Vec::with_capacity(total), index.empty_carry());
    let (mut symbols, full) = (Vec::new(), round_len());
    let mut flush = |symbols: &mut Vec<Option<M::Symbol>>| {
        let round = index.match_round(&mut carry, symbols, Wanted::Lengths);
        lens.extend(
            symbols.drain(..).zip(round.lens).filter_map(|(symbol, len)| symbol.and(Some(len))),
        );
        monitor.report("matching", lens.len(), total)
    };
    for mut query in queries {
        while symbols.len() + query.len() >= full {
            let (piece, rest) = query.split_at(full - symbols.len());
            symbols.extend(piece.iter().copied().map(Some));
            flush(&mut symbols)?;
            query = rest;
        }
        symbols.extend(query.iter().copied().map(Some).chain([None]));
    }
    flush(&mut symbols)?;
    Ok(lens)
}

/// The novelty of queries of these lengths, whose [`match_lengths`] are `lens`.
///
/// # Panics
///
/// If the queries have more symbols than there are match lengths.
pub fn novelty_of_lengths(lens: &[usize], query_lens: &[usize]) -> Novelty {
    let blank = vec![0; query_lens.iter().copied().max().unwrap_or(0)];
    novelty(&Replay(lens), query_lens.iter().map(|&len| &blank[..len]))
}

/// Gives match lengths that are already known, whatever the symbols.
struct Replay<'a>(&'a [usize]);

impl Matcher for Replay<'_> {
    type Symbol = u8;
    type Carry = usize;

    fn empty_carry(&self) -> usize {
        0
    }

    fn match_round(&self, done: &mut usize, symbols: &[Option<u8>], _: Wanted) -> Round {
        let mut next = |_| {
            *done += 1;
            self.0[*done - 1]
        };
        let lens = symbols.iter().map(|symbol| symbol.map_or(0, &mut next)).collect();
        Round { lens, found: Vec::new() }
    }
}
