//! An undefined rule
//!
//! The message names the nearest rule.

use peg_core::{Parser, grammar};

grammar! {
    list = numbr ** ',';
    number = [0-9]+ $#;
}

fn main() {
    assert!(list().matches("1,2"));
}
