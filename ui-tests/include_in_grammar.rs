//! `include!` in a grammar

use peg_core::{Parser, grammar};

grammar! {
    include!("digits.peg");
    number -> () = digit+;
}

fn main() {
    assert!(number().matches("12"));
}
