use peg_core::{Parser, grammar};

grammar! {
    wrap(x) = '(' wrap(x) ')' / x;
    s = wrap('w');
}

pub fn main() {
    assert!(s().matches("((w))"));
}
