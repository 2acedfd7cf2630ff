use peg_core::{Parser, grammar};

grammar! {
    note = '#' (!'\n' .)*;
}

pub fn main() {
    assert!(note().matches("# hi"));
}
