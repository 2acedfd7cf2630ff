//! A missing `;`
//!
//! Reading goes on at the next rule.

use peg_core::{Parser, grammar};

grammar! {
    pair = digit digit
    digit = [0-9];
}

fn main() {
    assert!(pair().matches("12"));
}
