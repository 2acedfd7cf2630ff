//! A pattern for a value, or a value for a pattern
//!
//! A parameter with `: Type` takes a Rust value. Any other takes a pattern.

use peg_core::{Parser, grammar};

grammar! {
    take(n: usize) = .^(n);
    twice(x) = x x;
    len -> usize = [0-9] $#;
    field -> () = take(len) twice(0);
}

fn main() {
    assert!(field().matches("2ab00"));
}
