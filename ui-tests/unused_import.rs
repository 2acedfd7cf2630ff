//! An unused import
//!
//! No rule of the grammar calls it.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! { digit = [0-9]; }

grammar! {
    use self::digit;
    number = [0-9]+;
}

fn main() {
    assert!(number().matches("12") && digit().matches("1"));
}
