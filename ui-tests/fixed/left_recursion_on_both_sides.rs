use peg_core::{Parser, grammar};

grammar! {
    #[spaced]
    sum -> i64 = int:a ('-' int:b { a - b }:a / '+' int:b { a + b }:a)* $a;
    int -> i64 = [0-9]+ $#;
    _ = ' '*;
}

pub fn main() {
    assert_eq!(sum().parse("1 - 2 - 3 + 10"), Ok(6));
}
