use peg_core::{Parser, grammar};

grammar! {
    #[allow(empty_loop)]
    doc = (&. [a-z]* (';' / !.))*;
    many(x) = x*;
    #[allow(empty_loop)]
    s = many('q'?);
}

pub fn main() {
    assert!(doc().matches("ab;cd") && s().matches("qq"));
}
