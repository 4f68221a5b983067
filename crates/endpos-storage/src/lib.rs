#![doc = include_str!("../README.md")]

mod file_system;
mod groups;
mod indices;
mod mapping;
mod memory;
mod pages;
mod prefetch;
mod replace;
mod scratch;
mod table;
mod threads;
mod vector;

pub use file_system::sync_file_system;
pub use groups::Groups;
pub use indices::{assert_sound, narrow, partition_point};
pub use mapping::Mapping;
pub use memory::{address_limit, available_memory, memory_limit};
pub use prefetch::prefetch;
pub use replace::{Replacement, sync_file};
pub use scratch::{Scratch, ScratchRoom};
pub use table::Table;
pub use threads::{
    Lazy, NoThreads, PerProcess, TASK, insist_on_threads, map_on_threads, process_id,
    start_threads, take_front, thread_count,
};
pub use vector::{differing_bytes, equal_mask};
