use peg_core::{Parser, grammar};

grammar! {
    words = (word / ' ')*;
    word = [a-z]+;
}

pub fn main() {
    assert!(words().matches("ab cd"));
}
