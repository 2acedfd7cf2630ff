use peg_core::{Parser, grammar};

grammar! {
    letter = ['a'..='z'];
}

pub fn main() {
    assert!(letter().matches("q"));
}
