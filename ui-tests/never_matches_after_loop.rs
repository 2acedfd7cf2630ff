//! Something that a loop has already taken
//!
//! A loop takes all that it can, and gives nothing back.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    text = '"' .* '"';
}

fn main() {
    assert!(text().matches("\"a\""));
}
