//! A pattern argument of the wrong type
//!
//! The parameter says what its pattern has to yield.

use peg_core::{Parser, grammar};

grammar! {
    sum(term -> u32) -> u32 = term:a '+' term:b { a + b };
    total -> u32 = sum([0-9]);
}

fn main() {
    assert_eq!(total().parse("1+2"), Ok(3));
}
