use peg_core::{Parser, grammar};

grammar! {
    unsigned = !'-' .+;
}

pub fn main() {
    assert!(unsigned().matches("1"));
}
