//! Text in a grammar of tokens
//!
//! A token is matched by a Rust pattern in brackets.

use peg_core::{Parser, grammar};

grammar! {
    type Input = [u32];
    zero -> () = '0';
}

fn main() {
    assert!(zero().matches(&[0]));
}
