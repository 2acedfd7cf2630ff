use peg_core::{Parser, grammar};

grammar! {
    take(n: usize) = .^(n);
    pair = take(2);
}

pub fn main() {
    assert!(pair().matches("ab"));
}
