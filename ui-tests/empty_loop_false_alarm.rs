//! A loop that does advance
//!
//! The check takes it that any lookahead can succeed. `#[allow(empty_loop)]` overrides it, on the loop's rule or
//! on the caller that passes the argument.

use peg_core::{Parser, grammar};

grammar! {
    doc = (&. [a-z]* (';' / !.))*;
    many(x) = x*;
    s = many('q'?);
}

fn main() {
    assert!(doc().matches("ab;cd") && s().matches("qq"));
}
