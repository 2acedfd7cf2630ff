//! `$#` or `$` before a rule
//!
//! To Rust, `$# ws` and the symbol `$#ws` are the same tokens.

use peg_core::{Parser, grammar};

grammar! {
    number = [0-9]+ $# ws;
    name = [a-z]+ $ ws;
    ws = ' '*;
}

fn main() {
    assert!(number().matches("1 ") && name().matches("a "));
}
