//! What the benchmark programs share. `speed` measures ordinary parsing, `cliffs` the cases that are apt to be far
//! slower, `python` a standard library, `binary` three binary formats, `tools` repair and syntax trees, and
//! `compile-time` builds.

pub mod inputs;
pub mod memory;
pub mod options;
mod table;
pub mod timing;
pub mod work;
pub mod works;

use std::process::ExitCode;

pub use table::{Table, ratio_cell};

/// The name of the contestant under test.
pub const OURS: &str = "peg-core";

/// The peer that is also a macro, and so the measure of memory and compile time.
pub const RUST_PEG: &str = "rust-peg";

/// Turns the outcome of a program into its exit code, and prints its error.
#[must_use]
pub fn finish(outcome: Result<(), String>) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}
