//! An alternative hidden through other rules
//!
//! The check looks into the rules that are called.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    token = name / "if" / int / float;
    name = [a-z]+;
    int = [0-9]+;
    float = int '.' int;
}

fn main() {
    assert!(token().matches("1.5"));
}
