//! A value that is needed twice
//!
//! If the first alternative fails after its action, the second needs the value again.

use peg_core::{Parser, grammar};

pub struct Name(char);

grammar! {
    name -> Name = [a-z]:c { Name(c) };
    call -> Name = name:n ({ n }:m '(' $m / '!' $n);
}

fn main() {
    assert_eq!(call().parse("f!").unwrap().0, 'f');
}
