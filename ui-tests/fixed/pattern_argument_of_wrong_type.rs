use peg_core::{Parser, grammar};

grammar! {
    sum(term -> u32) -> u32 = term:a '+' term:b { a + b };
    total -> u32 = sum([0-9] $#);
}

pub fn main() {
    assert_eq!(total().parse("1+2"), Ok(3));
}
