//! An operator without its action
//!
//! In a table each operator ends with the action that applies it.

use peg_core::{Parser, grammar};

grammar! {
    sum -> u32 = precedence([0-9] $#, a, b) { left '+'; };
}

fn main() {
    assert_eq!(sum().parse("1+2"), Ok(3));
}
