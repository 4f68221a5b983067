//! Runs the command as a user does.

mod folder;
mod queries;
mod reading;
