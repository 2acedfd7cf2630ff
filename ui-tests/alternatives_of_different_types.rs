//! Alternatives of different types
//!
//! The error is on the one that differs.

use peg_core::{Parser, grammar};

grammar! {
    operand -> u32 = number / [a-z];
    number -> u32 = [0-9]+ $#;
}

fn main() {
    assert_eq!(operand().parse("a"), Ok(97));
}
