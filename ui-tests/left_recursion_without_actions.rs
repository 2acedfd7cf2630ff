//! Left recursion without actions
//!
//! Where nothing is computed, a plain loop will do.

use peg_core::{Parser, grammar};

grammar! {
    sub = sub '-' int / int;
    int = [0-9]+ $#;
}

fn main() {
    assert!(sub().matches("1-2-3"));
}
