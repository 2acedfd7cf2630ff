//! A test that is not a `bool`
//!
//! `&{ … }` and `!{ … }` decide whether to go on.

use peg_core::{Parser, grammar};

grammar! {
    digit -> char = .:c &{ c.to_digit(10) } $c;
}

fn main() {
    assert!(digit().matches("7"));
}
