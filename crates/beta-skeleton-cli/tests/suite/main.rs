//! The tests of the command from outside. As one program they build sooner, and keep all threads busy.

mod cases;
mod command;
mod common;
mod figures;
mod formats;
mod jobs;
mod moving;
mod snapshots;
