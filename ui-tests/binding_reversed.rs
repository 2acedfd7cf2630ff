//! A binding the wrong way round
//!
//! The name comes after the expression.

use peg_core::{Parser, grammar};

grammar! {
    double -> u32 = n:int { n * 2 };
    int -> u32 = [0-9]+ $#;
}

fn main() {
    assert_eq!(double().parse("21"), Ok(42));
}
