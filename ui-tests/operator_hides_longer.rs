//! An operator that hides a longer one
//!
//! The tighter level is tried first, and takes the `!` of `!=`.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    expr -> i64 = precedence(int, a, b) {
        left    "!=" { i64::from(a != b) };
        postfix '!' { (1..=a).product() };
    };
    int -> i64 = [0-9]+ $#;
}

fn main() {
    assert_eq!(expr().parse("3!!=5"), Ok(1));
}
