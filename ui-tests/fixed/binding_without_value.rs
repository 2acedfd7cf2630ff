use peg_core::{Parser, grammar};

grammar! {
    first -> char = &([a-z]:c) .* $c;
}

pub fn main() {
    assert_eq!(first().parse("ab"), Ok('a'));
}
