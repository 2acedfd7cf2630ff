//! An action of the wrong type
//!
//! Rust's own message points into the action.

use peg_core::{Parser, grammar};

grammar! {
    answer -> u32 = "yes" { "one" };
}

fn main() {
    assert_eq!(answer().parse("yes"), Ok(1));
}
