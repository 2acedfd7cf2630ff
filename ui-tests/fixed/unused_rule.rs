use peg_core::{Parser, grammar};

grammar! {
    number = [0-9]+;
}

pub fn main() {
    assert!(number().matches("1"));
}
