//! Files as people save them, and files that are broken.

mod broken;
mod cleaning;
mod compression;
#[cfg(feature = "arrow")]
mod datasets;
mod filtering;
mod folders;
mod megatron;
mod mutations;
mod parts;
mod portions;
mod progress;
mod queries;
mod records;
#[cfg(feature = "arrow")]
mod rewriting;
mod samples;
mod saved;
mod separators;
mod tables;
mod text;
#[cfg(feature = "tokenizer")]
mod tokenizers;
mod tokens;
