//! Binding something that has no value
//!
//! Lookaheads, cuts and `eof` yield nothing.

use peg_core::{Parser, grammar};

grammar! {
    first -> char = &[a-z]:c .* $c;
}

fn main() {
    assert_eq!(first().parse("ab"), Ok('a'));
}
