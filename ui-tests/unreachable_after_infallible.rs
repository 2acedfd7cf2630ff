//! An alternative after one that never fails
//!
//! `?` and `*` match even where there is nothing to match.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    gap = ' '* / '\t';
}

fn main() {
    assert!(gap().matches("\t"));
}
