use peg_core::{Parser, grammar};

grammar! {
    operand -> u32 = number / [a-z]:c { c.into() };
    number -> u32 = [0-9]+ $#;
}

pub fn main() {
    assert_eq!(operand().parse("a"), Ok(97));
}
