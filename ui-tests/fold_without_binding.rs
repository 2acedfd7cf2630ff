//! A fold that forgets to bind its result
//!
//! Without `:a`, each sum is thrown away, and `1+2+3` gives 1.

use peg_core::{Parser, grammar};

grammar! {
    sum -> i64 = int:a ('+' int:b { a + b })* $a;
    int -> i64 = [0-9]+ $#;
}

fn main() {
    assert_eq!(sum().parse("1+2+3"), Ok(6));
}
