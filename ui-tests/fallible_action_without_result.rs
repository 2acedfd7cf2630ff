//! A `{? … }` that is not a `Result`
//!
//! The block gives `Ok(value)`, or `Err(message)` to mismatch.

use peg_core::{Parser, grammar};

grammar! {
    digit -> u32 = .:c {? c.to_digit(10) };
}

fn main() {
    assert_eq!(digit().parse("7"), Ok(7));
}
