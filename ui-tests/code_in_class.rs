//! A character code in a class
//!
//! Bare letters and digits stand for themselves.

use peg_core::{Parser, grammar};

grammar! {
    tab = [0x09];
}

fn main() {
    assert!(tab().matches("\t"));
}
