//! Left recursion
//!
//! A rule that starts with itself would call itself for ever. The message holds your rule as a loop.

use peg_core::{Parser, grammar};

grammar! {
    sum -> i64 = sum:a '-' int:b { a - b } / int;
    int -> i64 = [0-9]+ $#;
}

fn main() {
    assert_eq!(sum().parse("1-2-3"), Ok(-4));
}
