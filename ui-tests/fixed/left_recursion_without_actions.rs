use peg_core::{Parser, grammar};

grammar! {
    sub = int ('-' int)*;
    int = [0-9]+ $#;
}

pub fn main() {
    assert!(sub().matches("1-2-3"));
}
