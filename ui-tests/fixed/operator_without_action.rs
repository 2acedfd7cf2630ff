use peg_core::{Parser, grammar};

grammar! {
    sum -> u32 = precedence([0-9] $#, a, b) { left '+' { a + b }; };
}

pub fn main() {
    assert_eq!(sum().parse("1+2"), Ok(3));
}
