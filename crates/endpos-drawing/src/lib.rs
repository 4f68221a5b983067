#![doc = include_str!("../README.md")]

// What a picture holds, whatever it is written as.
mod diagram;
mod sketch;
mod spelling;
mod table;

// Where its parts go.
mod film;
mod geometry;
mod grid;
mod heights;

// The online construction, step by step.
mod moment;
mod narration;
mod steps;

// Writing it.
mod dot;
mod page;
mod svg;

// Drawings of other kinds, which show no index.
pub mod dot_plot;
pub mod overlap;

pub use diagram::Vertex;
pub use moment::{Event, Moment};
pub use sketch::{Picture, Sketch};
pub use steps::Steps;
pub use table::{SortedPrefix, SortedSuffix};
