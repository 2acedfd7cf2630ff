//! A `_` that cannot be empty, under `#[spaced]`

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    #[spaced]
    call -> () = 'f' '(' ')';
    _ = ' '+;
}

fn main() {
    assert!(call().matches("f( )"));
}
