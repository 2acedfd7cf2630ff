use peg_core::{Parser, grammar};

grammar! {
    digit -> u32 = .:c {? c.to_digit(10).ok_or("a digit") };
}

pub fn main() {
    assert_eq!(digit().parse("7"), Ok(7));
}
