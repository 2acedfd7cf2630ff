//! A Rust keyword as a name
//!
//! A rule is a Rust function.

use peg_core::{Parser, grammar};

grammar! {
    field = [a-z] ':' type;
    type = "int";
}

fn main() {
    assert!(field().matches("a:int"));
}
