use peg_core::{Parser, grammar};

grammar! {
    type Input = [u32];
    zero -> () = [0];
}

pub fn main() {
    assert!(zero().matches(&[0]));
}
