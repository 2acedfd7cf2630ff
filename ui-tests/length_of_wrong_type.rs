//! A length that is no integer
//!
//! `within` and `at` take any integer type.

use peg_core::{Parser, grammar};

grammar! {
    type Input = [u8];
    field -> () = <.>:length within(length, .*);
}

fn main() {
    assert!(field().matches(&[1, 7]));
}
