//! A rule with no base case
//!
//! No finite input can match it.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    nest = '(' nest ')';
}

fn main() {
    assert!(nest().matches("(())"));
}
