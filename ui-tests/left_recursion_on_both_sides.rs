//! Recursion on both sides of an operator
//!
//! The right operand becomes the base case, or the rule would group to the right.

use peg_core::{Parser, grammar};

grammar! {
    #[spaced]
    sum -> i64 = sum:a '-' sum:b { a - b } / sum:a '+' sum:b { a + b } / int;
    int -> i64 = [0-9]+ $#;
    _ = ' '*;
}

fn main() {
    assert_eq!(sum().parse("1 - 2 - 3 + 10"), Ok(6));
}
