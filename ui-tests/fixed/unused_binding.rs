use peg_core::{Parser, grammar};

grammar! {
    second -> char = . .:b $b;
}

pub fn main() {
    assert_eq!(second().parse("xy"), Ok('y'));
}
