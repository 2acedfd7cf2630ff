//! A value argument of the wrong type
//!
//! It is checked like an argument of any function.

use peg_core::{Parser, grammar};

grammar! {
    take(n: usize) = .^(n);
    pair = take("two");
}

fn main() {
    assert!(pair().matches("ab"));
}
