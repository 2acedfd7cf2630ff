//! A misspelt name in `#[allow]`
//!
//! The name is close to one of the grammar's warnings.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    #[allow(unused_bindings)]
    letter -> char = [a-z];
}

fn main() {
    assert!(letter().matches("a"));
}
