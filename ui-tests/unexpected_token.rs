//! Anything else out of place
//!
//! The message says what was expected.

use peg_core::{Parser, grammar};

grammar! {
    list = [a-z] ** ;
    pair = ([a-z], [a-z]);
}

fn main() {
    assert!(list().matches("a,b") && pair().matches("ab"));
}
