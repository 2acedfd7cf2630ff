//! `!` before something that never fails
//!
//! The lookahead then always fails.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    unsigned = !('-'?) .+;
}

fn main() {
    assert!(unsigned().matches("1"));
}
