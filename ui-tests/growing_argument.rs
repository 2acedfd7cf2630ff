//! An argument that grows
//!
//! Each depth of the recursion would need a parser of its own.

use peg_core::{Parser, grammar};

grammar! {
    wrap(x) = '(' wrap((x x)) ')' / x;
    s = wrap('w');
}

fn main() {
    assert!(s().matches("((w))"));
}
