//! The same, where the action calls a function
//!
//! A call may have effects, so it is refused only if its value has the type of the binding.

use peg_core::{Parser, grammar};

grammar! {
    sum -> u8 = int:a ('+' int:b { a.saturating_add(b) })* $a;
    int -> u8 = [0-9]+ $#;
}

fn main() {
    assert_eq!(sum().parse("1+2+3"), Ok(6));
}
