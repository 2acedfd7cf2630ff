//! `be` or `le` without a type
//!
//! The type says how many bytes are read.

use peg_core::{Parser, grammar};

grammar! {
    type Input = [u8];
    port -> u16 = be;
}

fn main() {
    assert!(port().matches(&[0, 80]));
}
