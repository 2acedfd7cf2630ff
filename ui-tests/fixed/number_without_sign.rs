use peg_core::{Parser, grammar};

grammar! {
    int -> i64 = ('-'? [0-9]+) $#;
}

pub fn main() {
    assert_eq!(int().parse("-5"), Ok(-5));
}
