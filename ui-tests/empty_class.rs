//! An empty class
//!
//! Blanks in a class only separate its items.

use peg_core::{Parser, grammar};

grammar! {
    word = [^ ]+;
}

fn main() {
    assert!(word().matches("a-b"));
}
