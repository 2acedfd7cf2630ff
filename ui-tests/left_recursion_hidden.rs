//! Left recursion behind something that can match nothing
//!
//! A lookahead, an action, `""`, `?` and `*` may all consume nothing.

use peg_core::{Parser, grammar};

grammar! {
    sum = &[0-9] sum '+' [0-9] / [0-9];
    a = "" a 'x' / 'y';
}

fn main() {
    assert!(sum().matches("1+2") && a().matches("yxx"));
}
