//! A separator in a class
//!
//! `,` and `|` would be members of the class.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    sign = ['+' | '-'];
}

fn main() {
    assert!(!sign().matches("|"));
}
