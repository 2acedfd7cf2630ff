use peg_core::{Parser, grammar};

grammar! {
    bit -> bool = '0' { false } / '1' { true };
}

pub fn main() {
    assert_eq!(bit().parse("1"), Ok(true));
}
