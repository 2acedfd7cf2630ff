//! An unused binding
//!
//! Nothing reads the name.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    second -> char = .:a .:b $b;
}

fn main() {
    assert_eq!(second().parse("xy"), Ok('y'));
}
