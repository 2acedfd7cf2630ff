use peg_core::{Parser, grammar};

grammar! {
    words = [a-z ' ']+;
}

pub fn main() {
    assert!(words().matches("a b"));
}
