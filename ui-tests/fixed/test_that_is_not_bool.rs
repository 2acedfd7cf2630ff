use peg_core::{Parser, grammar};

grammar! {
    digit -> char = .:c &{ c.is_ascii_digit() } $c;
}

pub fn main() {
    assert!(digit().matches("7"));
}
