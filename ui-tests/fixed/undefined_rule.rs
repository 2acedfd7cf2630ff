use peg_core::{Parser, grammar};

grammar! {
    list = number ** ',';
    number = [0-9]+ $#;
}

pub fn main() {
    assert!(list().matches("1,2"));
}
