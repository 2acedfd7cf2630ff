use peg_core::{Parser, grammar};

grammar! {
    list = [a-z] ** ',';
    pair = [a-z] [a-z];
}

pub fn main() {
    assert!(list().matches("a,b") && pair().matches("ab"));
}
