use peg_core::{Parser, grammar};

grammar! {
    pair = digit digit;
    digit = [0-9];
}

pub fn main() {
    assert!(pair().matches("12"));
}
