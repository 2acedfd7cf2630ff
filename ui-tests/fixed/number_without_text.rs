use peg_core::{Parser, grammar};

grammar! {
    int = [0-9]+ $#;
}

pub fn main() {
    assert!(int().matches("12"));
}
