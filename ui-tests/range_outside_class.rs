//! A range outside a class
//!
//! Ranges go in brackets.

use peg_core::{Parser, grammar};

grammar! {
    letter = 'a'..='z';
}

fn main() {
    assert!(letter().matches("q"));
}
