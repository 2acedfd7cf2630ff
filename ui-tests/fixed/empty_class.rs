use peg_core::{Parser, grammar};

grammar! {
    word = [^' ']+;
}

pub fn main() {
    assert!(word().matches("a-b"));
}
