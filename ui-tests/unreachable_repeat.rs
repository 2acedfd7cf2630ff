//! A repeated alternative
//!
//! The second is never reached.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    bit -> bool = '0' { false } / '0' { true };
}

fn main() {
    assert_eq!(bit().parse("1"), Ok(true));
}
