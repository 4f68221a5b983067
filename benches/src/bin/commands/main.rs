//! Measures whole runs of the `endpos` command, which must have been built beside this program.

mod mems;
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
}

fn main() -> Result<()> {
    match Benchmark::parse() {
        Benchmark::Mems { corpora } => mems::compare(&corpora),
        Benchmark::Shards { folder, documents, max_memory } => {
            shards::build(&folder, documents, &max_memory)
        }
    }
}
