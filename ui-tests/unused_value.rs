//! A value that nothing reads
//!
//! A sequence yields its last value.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    name = [a-z]+ $ ';';
}

fn main() {
    assert_eq!(name().parse("x;").unwrap().to_string(), "#x");
}
