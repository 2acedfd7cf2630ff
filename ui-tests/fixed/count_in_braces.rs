use peg_core::{Parser, grammar};

grammar! {
    year = [0-9]^(2..=4);
}

pub fn main() {
    assert!(year().matches("1999"));
}
