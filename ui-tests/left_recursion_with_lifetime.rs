//! The same, in a rule that borrows its input

use peg_core::{Parser, grammar};

grammar! {
    last -> &'input str = last '.' name:next $next / name;
    name -> &'input str = <[a-z]+>;
}

fn main() {
    assert_eq!(last().parse("a.b.c"), Ok("c"));
}
