//! Replays a file of tokens as a language model's interleaved requests, and reports what
//! speculative decoding gains from drafts.
//!
//! ```sh
//! cargo run --release -p endpos-dynamic --example replay -- tokens.u16 [TOKENS [CAPACITY]]
//! ```
//!
//! The file holds little-endian `u16`, and stands in for the model: a drafted token is accepted if
//! it is the file's next.

use std::collections::VecDeque;
use std::error::Error;
use std::time::{Duration, Instant};

use endpos_dynamic::DraftStrategy::{Earliest, MostFrequent, MostRecent};
use endpos_dynamic::{DocumentId, DraftOptions, DynamicAutomaton};

const USAGE: &str = "usage: replay FILE [TOKENS to replay [CAPACITY in tokens]]";
/// A request is this many tokens of the file, of which the first are its prompt.
const REQUEST: usize = 1024;
const PROMPT: usize = 256;
const IN_FLIGHT: usize = 32;
const BUDGET: usize = 8;

#[derive(Default)]
struct Totals {
    steps: u32,
    accepted: usize,
    drafting: Duration,
    longest_eviction: Duration,
}

fn replay(
    tokens: &[u16],
    capacity: usize,
    options: DraftOptions,
) -> Result<Totals, endpos_dynamic::Error> {
    let (mut automaton, mut totals) = (DynamicAutomaton::new(), Totals::default());
    let mut waiting = tokens.chunks_exact(REQUEST);
    // Each running request, with the tokens that it has yet to generate.
    let mut running = VecDeque::<(DocumentId, &[u16])>::new();
    let mut finished = VecDeque::new();
    loop {
        for request in waiting.by_ref().take(IN_FLIGHT - running.len()) {
            let document = automaton.open_document()?;
            automaton.extend_from_slice(document, &request[..PROMPT])?;
            running.push_back((document, &request[PROMPT..]));
        }
        let Some((document, future)) = running.pop_front() else {
            return Ok(totals);
        };

        let start = Instant::now();
        let draft = automaton.draft(document, options)?;
        totals.drafting += start.elapsed();

        // The model checks the whole draft in one step, which also yields one token of its own.
        let checked = draft.symbols().iter().zip(&future[..future.len() - 1]);
        let accepted = checked.take_while(|(drafted, actual)| drafted == actual).count();
        let (generated, future) = future.split_at(accepted + 1);
        automaton.extend_from_slice(document, generated)?;
        totals.steps += 1;
        totals.accepted += accepted;
        match future {
            [] => finished.push_back(document),
            _ => running.push_back((document, future)),
        }

        while automaton.symbol_count() > capacity
            && let Some(oldest) = finished.pop_front()
        {
            let start = Instant::now();
            automaton.remove_document(oldest)?;
            totals.longest_eviction = totals.longest_eviction.max(start.elapsed());
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number = |index: usize, default| {
        arguments.get(index).map_or(Ok(default), |number| number.parse().map_err(|_| USAGE))
    };
    let (path, limit) = (arguments.first().ok_or(USAGE)?, number(1, 1_000_000)?);
    let capacity = number(2, 250_000)?;
    let bytes = std::fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    let (pairs, []) = bytes.as_chunks() else {
        return Err(format!("{path} has an odd number of bytes, so it is not u16 tokens").into());
    };
    let tokens: Vec<u16> = pairs.iter().take(limit).copied().map(u16::from_le_bytes).collect();
    if tokens.len() < REQUEST {
        return Err(format!("a request needs {REQUEST} tokens").into());
    }

    println!(
        "| Strategy | Accepted a step | µs a step | Of which drafting | Longest eviction, ms |"
    );
    println!("|---|--:|--:|--:|--:|");
    for strategy in [MostFrequent, MostRecent, Earliest] {
        let start = Instant::now();
        let totals = replay(&tokens, capacity, DraftOptions::new(BUDGET).strategy(strategy))?;
        let micros = |time: Duration| (time / totals.steps).as_secs_f64() * 1e6;
        println!(
            "| {strategy:?} | {:.2} | {:.1} | {:.1} | {} |",
            totals.accepted as f64 / f64::from(totals.steps),
            micros(start.elapsed()),
            micros(totals.drafting),
            totals.longest_eviction.as_millis(),
        );
    }
    Ok(())
}
