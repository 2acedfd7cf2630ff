use peg_core::{Parser, grammar};

grammar! {
    answer -> u32 = "yes" { 1 };
}

pub fn main() {
    assert_eq!(answer().parse("yes"), Ok(1));
}
