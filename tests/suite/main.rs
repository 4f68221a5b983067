//! One program for all tests, so that each structure is compiled once for each symbol type.

mod analysis;
mod answers;
mod array;
mod automaton;
mod cases;
mod cdawg;
mod cursor_states;
mod dynamic;
mod embedding;
mod files;
mod limits;
mod online;
mod pieces;
mod shards;
mod succinct;
mod surface;
mod tree;
mod windows;
mod without_text;
