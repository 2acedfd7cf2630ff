use peg_core::{Parser, grammar};

grammar! {
    keyword(word: &str) -> () = literal(word) ![a-z];
}

pub fn main() {
    assert!(keyword("let").matches("let"));
}
