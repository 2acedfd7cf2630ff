use peg_core::{Parser, grammar};

grammar! {
    #[spaced]
    pair = 'a' 'b';
    _ = ' '*;
}

pub fn main() {
    assert!(pair().matches("a b"));
}
