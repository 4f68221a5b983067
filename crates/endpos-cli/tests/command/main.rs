//! Runs the command as a user does.

mod analysis;
mod blame;
#[cfg(target_os = "linux")]
mod budgets;
mod corpora;
mod draw;
mod folder;
mod genome_judges;
mod genomes;
#[cfg(unix)]
mod help;
mod mems;
mod misread;
mod mistakes;
mod names;
mod queries;
mod reading;
mod released;
mod saved;
#[cfg(unix)]
mod signals;
mod succinct;
#[cfg(unix)]
mod terminal;
mod tokenizer;
#[cfg(unix)]
mod transcripts;
mod unused;
