use peg_core::{Parser, grammar};

grammar! {
    pair = 'a' _ 'b';
    _ = ' '*;
}

pub fn main() {
    assert!(pair().matches("a b"));
}
