//! A string value used as a pattern

use peg_core::{Parser, grammar};

grammar! {
    keyword(word: &str) -> () = word ![a-z];
}

fn main() {
    assert!(keyword("let").matches("let"));
}
