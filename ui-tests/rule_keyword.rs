//! A keyword before a rule
//!
//! A rule starts with its name.

use peg_core::{Parser, grammar};

grammar! {
    rule digit() = [0-9];
}

fn main() {
    assert!(digit().matches("1"));
}
