//! Files as people save them, and files that are broken.

mod broken;
mod cleaning;
mod compression;
mod filtering;
mod folders;
mod mutations;
mod parts;
mod portions;
mod progress;
mod queries;
mod records;
mod samples;
mod saved;
mod separators;
mod tables;
mod text;
mod tokens;
