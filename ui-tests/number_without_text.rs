//! `$#` with nothing before it
//!
//! `$#` and `$` read the text of the element before them.

use peg_core::{Parser, grammar};

grammar! {
    int = $# [0-9]+;
}

fn main() {
    assert!(int().matches("12"));
}
