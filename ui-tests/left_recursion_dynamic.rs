//! Left recursion in a dynamic rule
//!
//! Each operator becomes one alternative of the loop.

use peg_core::{Parser, grammar};

grammar! {
    sum = sum:x '+' int:y $<x, y, #ADD> / sum:l '-' int:r $<l, r, #SUB> / int;
    int = [0-9]+ $#;
}

fn main() {
    assert_eq!(sum().parse("1-2+3").unwrap().to_string(), "((1, 2, #SUB), 3, #ADD)");
}
