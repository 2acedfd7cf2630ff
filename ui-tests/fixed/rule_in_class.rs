use peg_core::{Parser, grammar};

grammar! {
    number = digit+;
    digit = [0-9];
}

pub fn main() {
    assert!(number().matches("12"));
}
