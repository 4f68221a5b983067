//! Runs the command as a user does.

mod analysis;
mod folder;
mod mems;
mod queries;
mod reading;
mod saved;
