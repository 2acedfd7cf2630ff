//! An operator that can match nothing
//!
//! It would apply again and again.

use peg_core::{Parser, grammar};

grammar! {
    count -> u32 = precedence('0' { 0 }, a, b) { postfix '+'? { a + 1 }; };
}

fn main() {
    assert_eq!(count().parse("0++"), Ok(2));
}
