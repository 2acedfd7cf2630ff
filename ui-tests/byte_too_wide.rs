//! Several bytes in one number
//!
//! Their order would be a guess.

use peg_core::{Parser, grammar};

grammar! {
    type Input = [u8];
    magic -> () = 0xcafe;
}

fn main() {
    assert!(magic().matches(&[0xca, 0xfe]));
}
