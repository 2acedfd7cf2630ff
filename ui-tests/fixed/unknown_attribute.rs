use peg_core::{Parser, grammar};

grammar! {
    #[expected("a digit")]
    digit = [0-9];
}

pub fn main() {
    assert!(digit().matches("1"));
}
