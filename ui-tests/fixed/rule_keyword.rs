use peg_core::{Parser, grammar};

grammar! {
    digit = [0-9];
}

pub fn main() {
    assert!(digit().matches("1"));
}
