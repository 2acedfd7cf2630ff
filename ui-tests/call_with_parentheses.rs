//! `rule()` for `rule`
//!
//! Only a rule with parameters takes parentheses.

use peg_core::{Parser, grammar};

grammar! {
    pair = digit() digit;
    digit = [0-9];
}

fn main() {
    assert!(pair().matches("12"));
}
