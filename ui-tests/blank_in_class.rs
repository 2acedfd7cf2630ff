//! A blank in a class
//!
//! Rust's tokens drop it, so a space has to be quoted.

use peg_core::{Parser, grammar};

grammar! {
    words = [a-z ]+;
}

fn main() {
    assert!(words().matches("a b"));
}
