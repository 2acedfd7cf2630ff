//! An unused rule
//!
//! Only the compiler knows which rules Rust code calls, so this is its own warning. Rules that only an unused
//! rule calls get none.

#![deny(warnings, dead_code)]

use peg_core::{Parser, grammar};

grammar! {
    number = [0-9]+;
    word = letter+;
    letter = [a-z];
}

fn main() {
    assert!(number().matches("1"));
}
