use peg_core::{Parser, grammar};

grammar! {
    sum = [0-9] ('+' [0-9])*;
    a = 'y' 'x'*;
}

pub fn main() {
    assert!(sum().matches("1+2") && a().matches("yxx"));
}
