use peg_core::{Parser, grammar};

grammar! {
    #[allow(unused_binding)]
    letter -> char = [a-z];
}

pub fn main() {
    assert!(letter().matches("a"));
}
