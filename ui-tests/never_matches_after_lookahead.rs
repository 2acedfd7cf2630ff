//! Something that a lookahead has ruled out
//!
//! `!e` succeeds only where `e` does not match.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    keyword = ![a-z] "if";
}

fn main() {
    assert!(keyword().matches("if"));
}
