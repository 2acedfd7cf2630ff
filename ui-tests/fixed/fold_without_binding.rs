use peg_core::{Parser, grammar};

grammar! {
    sum -> i64 = int:a ('+' int:b { a + b }:a)* $a;
    int -> i64 = [0-9]+ $#;
}

pub fn main() {
    assert_eq!(sum().parse("1+2+3"), Ok(6));
}
