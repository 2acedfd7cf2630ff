use peg_core::{Parser, grammar};

grammar! {
    id(x) = x;
    a = id('y') 'x'*;
}

pub fn main() {
    assert!(a().matches("yxx"));
}
