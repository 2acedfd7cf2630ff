use peg_core::{Parser, grammar};

grammar! {
    nest = '(' nest? ')';
}

pub fn main() {
    assert!(nest().matches("(())"));
}
