//! A form that does not suit the input
//!
//! Byte literals need `[u8]`, and `@(…)` and `#NAME` need tokens.

use peg_core::{Parser, grammar};

grammar! {
    magic = b"PK" #ZIP;
}

fn main() {
    assert!(magic().matches("PK"));
}
