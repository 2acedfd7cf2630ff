//! A reversed range
//!
//! The lower end comes first.

use peg_core::{Parser, grammar};

grammar! {
    letter = [z-a];
}

fn main() {
    assert!(letter().matches("q"));
}
