//! Left recursion through an argument
//!
//! A rule with parameters may run its argument before it consumes anything.

use peg_core::{Parser, grammar};

grammar! {
    id(x) = x;
    a = id(a) 'x' / 'y';
}

fn main() {
    assert!(a().matches("yxx"));
}
