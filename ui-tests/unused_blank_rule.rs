//! An unused `_`
//!
//! Defining `_` skips nothing by itself.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    pair = 'a' 'b';
    _ = ' '*;
}

fn main() {
    assert!(pair().matches("a b"));
}
