use peg_core::{Parser, grammar};

grammar! {
    sum -> u8 = int:a ('+' int:b { a.saturating_add(b) }:a)* $a;
    int -> u8 = [0-9]+ $#;
}

pub fn main() {
    assert_eq!(sum().parse("1+2+3"), Ok(6));
}
