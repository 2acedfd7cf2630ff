//! An unknown attribute
//!
//! The message names the nearest one.

use peg_core::{Parser, grammar};

grammar! {
    #[expcted("a digit")]
    digit = [0-9];
}

fn main() {
    assert!(digit().matches("1"));
}
