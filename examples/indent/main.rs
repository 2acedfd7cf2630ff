//! Reads blocks by their indentation, and prints them with brackets, one outermost block a line.
//!
//! ```text
//! printf 'fruit\n  apple\n  pear\nbread\n' | cargo run --example indent
//! ```

#[path = "../common/mod.rs"]
mod common;
mod syntax;

use std::process::ExitCode;

use peg_core::Parser;

fn main() -> ExitCode {
    common::run_on_text(|text| {
        let lines: Vec<String> = syntax::outline().parse(text)?.iter().map(ToString::to_string).collect();
        Ok(lines.join("\n"))
    })
}
