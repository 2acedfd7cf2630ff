//! `$(e)` for `<e>`
//!
//! Angle brackets give the text that was matched.

use peg_core::{Parser, grammar};

grammar! {
    word -> &'input str = $([a-z]+);
}

fn main() {
    assert_eq!(word().parse("ab"), Ok("ab"));
}
