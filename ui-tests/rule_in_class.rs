//! A rule's name in a class
//!
//! In brackets it would mean its letters.

use peg_core::{Parser, grammar};

grammar! {
    number = [digit]+;
    digit = [0-9];
}

fn main() {
    assert!(number().matches("12"));
}
