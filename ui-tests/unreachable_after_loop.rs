//! An alternative that a loop has covered

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    args -> () = '(' x (',' x)* ')' / '(' x ')';
    x -> () = [a-z];
}

fn main() {
    assert!(args().matches("(a)"));
}
