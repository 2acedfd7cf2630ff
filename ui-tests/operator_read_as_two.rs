//! An operator that is read as two others
//!
//! `x&&y` would be `x & (&y)`.

use peg_core::{Parser, grammar};

grammar! {
    expr -> String = precedence(name, a, b) {
        left   "&&" { format!("and({a}, {b})") };
        left   '&' { format!("mask({a}, {b})") };
        prefix '&' { format!("address({b})") };
    };
    name -> String = [a-z]:letter { letter.to_string() };
}

fn main() {
    assert_eq!(expr().parse("x&&y").unwrap(), "and(x, y)");
}
