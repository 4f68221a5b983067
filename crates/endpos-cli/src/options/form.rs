//! The forms of the succinct automaton.

use anyhow::{Result, bail};
use clap::Args;
use endpos::{Options, Structure};

/// The options that only a succinct automaton has.
#[derive(Args)]
pub(crate) struct Form {
    /// Leave out a succinct index's suffix links: smaller, but slower to match long queries
    #[arg(long, help_heading = "Index")]
    no_links: bool,
    /// A succinct index stores one position in N, a power of two: a larger N is smaller, but slower to find [default: 32, 64 with --no-links, or a saved index's own]
    #[arg(long, value_name = "N", value_parser = parse_rate, help_heading = "Index")]
    sample_rate: Option<usize>,
}

impl Form {
    /// The options, asking for this form. What was not given stays open.
    pub(crate) fn apply<'a>(&self, options: Options<'a>) -> Options<'a> {
        let options = if self.no_links { options.links(false) } else { options };
        self.sample_rate.into_iter().fold(options, Options::sample_rate)
    }

    /// The first of its options that was given.
    pub(crate) fn given(&self) -> Option<&'static str> {
        self.no_links.then_some("--no-links").or(self.sample_rate.map(|_| "--sample-rate"))
    }

    /// Refuses the options if they would have no effect on this structure.
    pub(crate) fn check(&self, structure: Structure) -> Result<()> {
        match self.given() {
            Some(flag) if structure != Structure::Succinct => {
                bail!("{flag} is for a succinct index; give --structure succinct, or leave it out")
            }
            _ => Ok(()),
        }
    }
}

/// The library would round any other number, and nobody would be told.
fn parse_rate(rate: &str) -> Result<usize, &'static str> {
    let is_rate = |rate: &usize| rate.is_power_of_two() && *rate <= 1 << 14;
    rate.parse().ok().filter(is_rate).ok_or("expected a power of two from 1 to 16384")
}
