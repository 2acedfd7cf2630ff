//! Bound alternatives of different types
//!
//! Where no type is written, the first alternative sets it.

use peg_core::{Parser, grammar};

grammar! {
    size -> usize = (<[a-z]+> / [0-9]):text { text.len() };
}

fn main() {
    assert_eq!(size().parse("ab"), Ok(2));
}
