//! Measures whole runs of the `endpos` command, which must have been built beside this program.

mod contest;
mod dna;
mod duplicates;
mod genome;
mod mems;
mod overlap;
mod pieces;
mod primers;
mod reads;
mod scan;
mod shards;
mod timed;

use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
enum Benchmark {
    /// Compares `endpos mems` with `mummer` on the two E. coli genomes
    Mems {
        /// The folder of the corpora
        corpora: PathBuf,
    },
    /// Compares `endpos match --both-strands` with `bwa fastmap`, on reads of nine S. aureus genomes
    Reads {
        /// The folder of the corpora
        corpora: PathBuf,
        /// The program ropebwt3, to compare with it too
        #[arg(long)]
        ropebwt3: Option<PathBuf>,
        #[arg(long, default_value_t = 200_000)]
        reads: usize,
        #[arg(long, default_value_t = 5)]
        rounds: usize,
    },
    /// Compares `endpos find --mismatches 2` with `bowtie -v 2 -a`, on 20-mers of E. coli
    Primers {
        /// The folder of the corpora
        corpora: PathBuf,
        #[arg(long, default_value_t = 100_000)]
        patterns: usize,
        #[arg(long, default_value_t = 5)]
        rounds: usize,
    },
    /// Indexes random DNA in shards, and compares their counts with a scan's
    Shards {
        /// A new folder for the shards, which take 10 bytes a symbol and are removed afterwards
        folder: PathBuf,
        /// The number of documents, each of 2^20 symbols
        #[arg(long, default_value_t = 4100)]
        documents: usize,
        /// The budget of the build
        #[arg(long, default_value = "4G")]
        max_memory: String,
    },
    /// Builds one succinct automaton of a generated genome, and compares its answers with a scan's
    Genome {
        /// A new folder for the index, which takes 1.3 bytes a base and is removed afterwards
        folder: PathBuf,
        #[arg(long, default_value_t = 4_400_000_000)]
        bases: u64,
        /// The budget of the build
        #[arg(long, default_value = "18G")]
        max_memory: String,
    },
    /// Builds succinct automata under a budget, beside libsais
    Pieces {
        /// The folder of the corpora
        corpora: PathBuf,
        /// The program of the other libraries
        #[arg(default_value = "benches/peers/target/release/endpos-peers")]
        peers: PathBuf,
    },
    /// Finds planted copies in generated text that is larger than the budget
    Planted {
        #[arg(long, default_value_t = 4)]
        gigabytes: usize,
        #[arg(long, default_value = "1G")]
        max_memory: String,
    },
    /// Compares `endpos duplicates` under a budget with a release that builds the array
    Duplicates {
        /// The folder of the corpora
        corpora: PathBuf,
        /// The command of release 0.1.0
        baseline: PathBuf,
    },
    /// Streams corpora through `endpos overlap` against 1 MB of items, beside building their arrays
    Overlap {
        /// Texts of 16 MB or more, which are cut into items and a corpus
        #[arg(required = true)]
        texts: Vec<PathBuf>,
        /// How many times as long a second stream is, which shows whether memory grows
        #[arg(long, default_value_t = 10)]
        copies: usize,
    },
}

fn main() -> Result<()> {
    match Benchmark::parse() {
        Benchmark::Mems { corpora } => mems::compare(&corpora),
        Benchmark::Reads { corpora, ropebwt3, reads, rounds } => {
            reads::compare(&corpora, ropebwt3.as_deref(), reads, rounds)
        }
        Benchmark::Primers { corpora, patterns, rounds } => {
            primers::compare(&corpora, patterns, rounds)
        }
        Benchmark::Genome { folder, bases, max_memory } => {
            genome::build(&folder, bases.try_into()?, &max_memory)
        }
        Benchmark::Pieces { corpora, peers } => pieces::compare(&corpora, &peers),
        Benchmark::Planted { gigabytes, max_memory } => duplicates::planted(gigabytes, &max_memory),
        Benchmark::Duplicates { corpora, baseline } => duplicates::compare(&corpora, &baseline),
        Benchmark::Overlap { texts, copies } => overlap::compare(&texts, copies),
        Benchmark::Shards { folder, documents, max_memory } => {
            shards::build(&folder, documents, &max_memory)
        }
    }
}
