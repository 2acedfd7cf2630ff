//! A `&mut` parameter

use peg_core::{Parser, grammar};

grammar! {
    word(seen: &mut Vec<char>) -> () = ([a-z]:c { seen.push(c) })+;
}

fn main() {
    let mut seen: Vec<char> = Vec::new();
    assert!(word(&mut seen).parse("ab").is_ok());
}
