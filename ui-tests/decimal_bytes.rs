//! Bytes in decimal
//!
//! Bare digits in a class are characters, also over bytes.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    type Input = [u8];

    control = [0..=31];
}

fn main() {
    assert!(control().matches(b"\n"));
}
