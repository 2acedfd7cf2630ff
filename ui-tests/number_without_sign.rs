//! A sign that `$#` does not read
//!
//! `$#` reads the one element before it.

use peg_core::{Parser, grammar};

grammar! {
    int -> i64 = '-'? [0-9]+ $#;
}

fn main() {
    assert_eq!(int().parse("-5"), Ok(-5));
}
