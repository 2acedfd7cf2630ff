//! An operator that can never be chosen

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    expr -> i64 = precedence(int, a, b) {
        left '+' { a + b };
        left '+' { a * b };
    };
    int -> i64 = [0-9]+ $#;
}

fn main() {
    assert_eq!(expr().parse("1+2*3"), Ok(7));
}
