use peg_core::{Parser, grammar};

grammar! {
    many(x) = x*;
    padded(x) = ' ' many(x);
    s = many('q') padded('r');
}

pub fn main() {
    assert!(s().matches("qq rr"));
}
