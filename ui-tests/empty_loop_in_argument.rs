//! An argument that makes a loop endless
//!
//! The error is at the call, however many rules pass the argument on.

use peg_core::{Parser, grammar};

grammar! {
    many(x) = x*;
    padded(x) = ' ' many(x);
    s = many('q'?) padded('r'*);
}

fn main() {
    assert!(s().matches("qq rr"));
}
