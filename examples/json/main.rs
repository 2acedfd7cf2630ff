//! Reads JSON (RFC 8259) into a tree that borrows from the input, and prints it compactly.
//!
//! ```text
//! cargo run --example json -- -e '{"a": [1, "\u00e9"]}'
//! ```

#[path = "../common/mod.rs"]
mod common;
mod syntax;

use std::process::ExitCode;

use peg_core::Parser;

fn main() -> ExitCode {
    common::run_on_text(|text| syntax::json().parse(text).map(|tree| tree.to_string()))
}
