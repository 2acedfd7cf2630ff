//! `#[spaced]` without `_`
//!
//! The grammar has to say what a blank is.

use peg_core::{Parser, grammar};

grammar! {
    #[spaced]
    pair = 'a' 'b';
}

fn main() {
    assert!(pair().matches("a b"));
}
