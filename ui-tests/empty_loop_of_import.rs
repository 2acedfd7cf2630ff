//! A loop of an import that can match nothing
//!
//! The compiler checks this one too.

use peg_core::{Parser, grammar};

grammar! { word = [a-z]*; }

grammar! {
    use self::word;
    words = word*;
}

fn main() {
    assert!(words().matches("ab cd"));
}
